// Implements TallKernels for CPUs and GPUs. It picks the compiled functor that matches a launch's
// tile shape, and hands it to a Runner, which executes the teams. The runners are in on_kokkos.hpp
// and without_kokkos.hpp, and the tests' emulator has its own.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "kernels/combine_kernel.hpp"
#include "kernels/count_kernel.hpp"
#include "kernels/gram_kernel.hpp"
#include "kernels/maxima_kernel.hpp"
#include "kernels/rectangular_kernel.hpp"
#include "kernels/tall_kernels.hpp"
#include "kernels/tsqr_kernel.hpp"

namespace skinnyqr::impl {

/// The register Homes that are compiled for one scalar type and one kind of GPU. Their sizes come
/// from tuning/register_shape.hpp.
template <class P, Hardware Device>
struct Homes {
  static constexpr int bytes = sizeof(typename P::Scalar);
  static constexpr RegisterBlock tsqr = tsqr_block(Device, bytes, P::complex);
  static constexpr RegisterBlock narrow = narrow_gram_block(bytes);
  static constexpr RegisterBlock wide = wide_gram_block(Device, bytes, P::complex);
  using Tsqr =
      InRegisters<tsqr.columns, tsqr.depth, tsqr.warps, has_matrix_cores(Device, P::complex)>;
  using NarrowGram = InRegisters<narrow.columns, narrow.depth, narrow.warps>;
  using WideGram = InRegisters<wide.columns, wide.depth, wide.warps>;
  template <int Columns>
  using StreamedGram = InRegistersStreamed<streamed_gram_block(Columns, bytes).columns,
                                           streamed_gram_block(Columns, bytes).depth,
                                           streamed_gram_block(Columns, bytes).warps>;
  template <std::size_t K>
  using CoreGram = OnMatrixCores<matrix_core_blocks[K].columns, matrix_core_blocks[K].depth,
                                 matrix_core_blocks[K].warps>;
};

template <class P, class Runner, Hardware Device>
class KernelDispatch final : public TallKernels<typename P::Scalar> {
 public:
  using Scalar = typename P::Scalar;
  explicit KernelDispatch(Runner runner) : runner_(std::move(runner)) {}

  int granted_lanes(int warp) const override {
    if constexpr (Device == Hardware::sycl) {
      using H = Homes<P, Device>;
      return std::min({warp, runner_.template granted_lanes<TsqrKernel<P, typename H::Tsqr>>(),
                       runner_.template granted_lanes<GramKernel<P, typename H::NarrowGram>>(),
                       runner_.template granted_lanes<GramKernel<P, typename H::WideGram>>()});
    } else {
      return warp;
    }
  }
  void tsqr(const Launch<Scalar>& launch) override {
    const char* const label = "skinnyqr::tsqr";
    if constexpr (!P::on_host) {
      if (launch.shape.in_registers())
        return runner_.run_teams(label, TsqrKernel<P, typename Homes<P, Device>::Tsqr>{launch});
    }
    if constexpr (P::on_host) {
      if (launch.shape.in_strips())
        return runner_.run_teams(label, TsqrKernel<P, InStrips>{launch});
    }
    runner_.run_teams(label, TsqrKernel<P, InScratch>{launch});
  }
  void gram(const Launch<Scalar>& launch, const GramSteps<Scalar>& steps) override {
    const char* const label = "skinnyqr::gram";
    if constexpr (has_matrix_cores(Device, P::complex)) {
      if (launch.shape.grid.on_matrix_cores) return gram_on_matrix_cores<0>(label, launch, steps);
    }
    if constexpr (has_streamed_gram(Device, P::complex)) {
      using Narrower =
          typename Homes<P, Device>::template StreamedGram<widest_gram_in_registers + 1>;
      using Widest = typename Homes<P, Device>::template StreamedGram<widest_real_gram>;
      if (launch.shape.grid.streams_factor && launch.shape.grid.columns == Narrower::columns)
        return runner_.run_teams(label, GramKernel<P, Narrower>{launch, steps});
      if (launch.shape.grid.streams_factor)
        return runner_.run_teams(label, GramKernel<P, Widest>{launch, steps});
    }
    if constexpr (!P::on_host) {
      using Narrow = typename Homes<P, Device>::NarrowGram;
      if (launch.shape.grid.columns == Narrow::columns)
        return runner_.run_teams(label, GramKernel<P, Narrow>{launch, steps});
      if (launch.shape.in_registers())
        return runner_.run_teams(label,
                                 GramKernel<P, typename Homes<P, Device>::WideGram>{launch, steps});
    }
    if constexpr (P::on_host) {
      if (launch.shape.in_strips())
        return runner_.run_teams(label, GramKernel<P, InStrips>{launch, steps});
    }
    runner_.run_teams(label, GramKernel<P, InScratch>{launch, steps});
  }
  void rectangular(const Launch<Scalar>& launch, const RectangularSteps<Scalar>& steps) override {
    runner_.run_teams("skinnyqr::rect", RectangularKernel<P>{launch, steps});
  }
  void column_maxima(const Launch<Scalar>& launch) override {
    runner_.run_teams("skinnyqr::max", MaximaKernel<P>{launch});
  }
  void combine(const CombineLaunch<Scalar>& launch) override {
    if constexpr (P::on_host) {
      runner_.run_range("skinnyqr::join", CombineKernel<Scalar, Hardware::host>{launch});
    } else if (launch.count == launch.fan_in && launch.count > TeamCombineKernel<Scalar>::slices) {
      runner_.run_teams("skinnyqr::join", TeamCombineKernel<Scalar>(launch));
    } else {
      runner_.run_range("skinnyqr::join", CombineKernel<Scalar, Device>{launch});
    }
  }
  void count(const CountLaunch<Scalar>& launch) override {
    runner_.run_range("skinnyqr::count", CountKernel<Scalar>{launch});
  }

 private:
  /// Launches the kernel for the entry of matrix_core_blocks that the shape has, searching from K.
  template <std::size_t K>
  void gram_on_matrix_cores(const char* label, const Launch<Scalar>& launch,
                            const GramSteps<Scalar>& steps) {
    using Home = typename Homes<P, Device>::template CoreGram<K>;
    if constexpr (K + 1 < matrix_core_blocks.size()) {
      if (launch.shape.grid.columns != Home::columns)
        return gram_on_matrix_cores<K + 1>(label, launch, steps);
    }
    runner_.run_teams(label, GramKernel<P, Home>{launch, steps});
  }

  Runner runner_;
};

}  // namespace skinnyqr::impl
