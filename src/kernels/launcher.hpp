// Builds each kernel's functor and hands it to a runner, which decides where its teams execute.
#pragma once

#include <utility>

#include "kernels/combine_kernel.hpp"
#include "kernels/gram_kernel.hpp"
#include "kernels/maxima_kernel.hpp"
#include "kernels/tsqr_kernel.hpp"

namespace skinnyqr::impl {

template <class P, class Runner>
class Launcher final : public TallKernels<typename P::Scalar> {
 public:
  using Scalar = typename P::Scalar;
  explicit Launcher(Runner runner) : runner_(std::move(runner)) {}

  void tsqr(const Launch<Scalar>& launch) override {
    runner_.run_teams("skinnyqr::tsqr", TsqrKernel<P>{launch});
  }
  void gram(const Launch<Scalar>& launch, const GramSteps<Scalar>& steps) override {
    runner_.run_teams("skinnyqr::gram", GramKernel<P>{launch, steps});
  }
  void column_maxima(const Launch<Scalar>& launch) override {
    runner_.run_teams("skinnyqr::max", MaximaKernel<P>{launch});
  }
  void combine(const CombineLaunch<Scalar>& launch) override {
    runner_.run_range("skinnyqr::join", CombineKernel<Scalar>{launch});
  }

 private:
  Runner runner_;
};

}  // namespace skinnyqr::impl
