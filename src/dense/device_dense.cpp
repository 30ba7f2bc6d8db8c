// Implements dense/device_dense.hpp: runs each functor of dense/batched in one GPU team, or on the
// calling thread.
#include "dense/device_dense.hpp"

#include <utility>

#include "portability/scalars.hpp"
#include "portability/team.hpp"
#include "tuning/tile_shape.hpp"

#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
#include "dense/batched/round.hpp"
#include "dense/batched/sample.hpp"
#endif

namespace skinnyqr::impl {

#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
namespace batched {

template <class Scalar>
struct Cholesky {
  MatrixRef<Scalar> g, r;
  int rows;
  Real<Scalar> shift;

  template <class Workers>
  SKINNYQR_INLINE void operator()(const Workers& workers, Scalar* /*spare*/) const {
    workers.cholesky(Packed<Scalar>(g), shift, Packed<Scalar>(r), rows);
  }
};

template <class Scalar>
struct Product {
  MatrixRef<Scalar> a, b, c;

  template <class Workers>
  SKINNYQR_INLINE void operator()(const Workers& workers, Scalar* /*spare*/) const {
    workers.multiply(Packed<Scalar>(a), Packed<Scalar>(b), Packed<Scalar>(c));
  }
};

template <class Scalar, class Space, class Step>
struct OnOneTeam {
  using Member = typename Kokkos::TeamPolicy<Space>::member_type;
  Step step;
  Scalar* spare;
  std::size_t scratch_bytes;  // 0 if the step works in `spare`

  KOKKOS_INLINE_FUNCTION void operator()(const Member& team) const {
    step(Workers<Scalar, typename Space::memory_space, Member>(team),
         scratch_bytes > 0 ? static_cast<Scalar*>(team_scratch(team, 0, scratch_bytes)) : spare);
  }
};

template <class Scalar, class Space>
class Dense final : public DeviceDense<Scalar> {
 public:
  explicit Dense(Space space) : space_(std::move(space)) {}

  void cholesky(MatrixRef<Scalar> g, int rows, Real<Scalar> shift, MatrixRef<Scalar> r) override {
    run("skinnyqr::chol", Cholesky<Scalar>{g, r, rows, shift}, {r.block(0, 0, 0, 0)});
  }
  void multiply(MatrixRef<Scalar> a, MatrixRef<Scalar> b, MatrixRef<Scalar> c) override {
    run("skinnyqr::gemm", Product<Scalar>{a, b, c}, {c.block(0, 0, 0, 0)});
  }
  void take_round(const PlainRound<Scalar>& round, const Spare<Scalar>& spare) override {
    run("skinnyqr::round", TakeRound<Scalar>{round}, spare);
  }
  void judge_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) override {
    run("skinnyqr::judge", JudgeSample<Scalar>{steps}, spare);
  }
  void correct_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) override {
    run("skinnyqr::mend", CorrectSample<Scalar>{steps}, spare);
  }

 private:
  /// Launches one team if spare.room, even an empty one, is in GPU memory. Otherwise runs the step
  /// on the calling thread: host kernels finish before they return, so the inputs are ready.
  template <class Step>
  void run([[maybe_unused]] const char* label, const Step& step, const Spare<Scalar>& spare) const {
    if constexpr (!is_host_space<Space>) {
      if (!spare.room.on_host) {
        using Policy =
            Kokkos::TeamPolicy<Space, Kokkos::LaunchBounds<max_gpu_team, 1>,
                               Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;
        const std::size_t wanted =
            divide_up(spare.room.rows * spare.room.cols * sizeof(Scalar), scratch_word) *
            scratch_word;
        const std::size_t bytes =
            wanted + scratch_alignment <= std::size_t(spare.scratch_bytes) ? wanted : 0;
        Policy policy(space_, 1, max_gpu_team, 1);
        policy.set_scratch_size(0, Kokkos::PerTeam(bytes + scratch_alignment));
        return Kokkos::parallel_for(label, policy,
                                    OnOneTeam<Scalar, Space, Step>{step, spare.room.data, bytes});
      }
    }
    const OneThread thread;
    step(Workers<Scalar, Kokkos::HostSpace, OneThread>(thread), spare.room.data);
  }

  Space space_;
};

}  // namespace batched
#endif

template <class Scalar, class Space>
std::unique_ptr<DeviceDense<Scalar>> make_device_dense([[maybe_unused]] const Space& space) {
#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
  return std::make_unique<batched::Dense<Scalar, Space>>(space);
#else
  return nullptr;
#endif
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_DENSE(Space, Scalar) \
  template std::unique_ptr<DeviceDense<Scalar>> make_device_dense<Scalar, Space>(const Space&);
#define SKINNYQR_DENSE_IN_EACH_SPACE(Scalar) SKINNYQR_FOR_EACH_SPACE(SKINNYQR_DENSE, Scalar)
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_DENSE_IN_EACH_SPACE)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace skinnyqr::impl
