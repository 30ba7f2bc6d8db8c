// Kernels that measure the simulator's rates of reads, multiply-adds and scratch loads. Each runs
// as one block, at two loop lengths. scripts/simulator/simulate.py checks the rates.
#include <Kokkos_Core.hpp>

#include "marks.hpp"

namespace {

constexpr int threads = 512;
using Pair = Kokkos::complex<double>;  // one 16-byte load
using Policy = Kokkos::TeamPolicy<Kokkos::LaunchBounds<threads, 1>>;

struct Read {
  const Pair* x;
  int rounds;
  double* out;

  KOKKOS_FUNCTION void operator()(const Policy::member_type& team) const {
    const Pair* own = x + team.team_rank();
    double sum = 0;
#ifdef __CUDA_ARCH__
#pragma unroll 4
#endif
    for (int i = 0; i < rounds; ++i) {
      const Pair pair = own[i * team.team_size()];
      sum += pair.real() + pair.imag();
    }
    out[team.team_rank()] = sum;
  }
};

/// In double, the loop has one integer instruction per four multiply-adds, which hardware issues
/// for free in the gaps between them. Multiply-adds in float leave no gaps.
template <class T>
struct Multiply {
  T factor;
  int rounds;
  double* out;

  KOKKOS_FUNCTION void operator()(const Policy::member_type& team) const {
    T a[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    unsigned b[2] = {unsigned(team.team_rank()), unsigned(team.team_size())};
#ifdef __CUDA_ARCH__
#pragma unroll 1
#endif
    for (int i = 0; i < rounds; ++i) {
#ifdef __CUDA_ARCH__
#pragma unroll
#endif
      for (int k = 0; k < 64; ++k) {
        a[k % 8] = a[k % 8] * factor + factor;
        if (sizeof(T) == 8 && k % 4 == 0) b[k / 4 % 2] = k % 8 != 0 ? b[1] ^ b[0] : b[0] + b[1];
      }
    }
    out[team.team_rank()] = a[0] + a[1] + a[2] + a[3] + a[4] + a[5] + a[6] + a[7] + b[1];
  }
};

/// Loads 16 bytes per lane from scratch. A warp reads four different addresses, and each group of
/// `run` neighbouring lanes reads the same one.
struct ReadScratch {
  int run;
  int rounds;
  double* out;

  KOKKOS_FUNCTION void operator()(const Policy::member_type& team) const {
#ifdef __CUDA_ARCH__
    __shared__ double2 pairs[threads];
    pairs[team.team_rank()] = {1, 2};
    team.team_barrier();
    const double2* own = pairs + team.team_rank() / run % 4;
    double sum = 0;
#pragma unroll 1
    for (int i = 0; i < rounds; ++i, own += 4) {
#pragma unroll
      for (int k = 0; k < 16; ++k) sum += own[4 * k].x * own[4 * k].y;
    }
    out[team.team_rank()] = sum;
#else
    out[team.team_rank()] = 0;
#endif
  }
};

}  // namespace

int main(int argc, char** argv) {
  using namespace skinnyqr::simulated;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Kokkos::View<double*> out("out", threads);
  const Kokkos::View<Pair*> x(Kokkos::view_alloc(Kokkos::WithoutInitializing, "x"), 64 * threads);
  const Policy block(1, threads);
  marked_call([&] {
    Kokkos::parallel_for(block, Read{x.data(), 16, out.data()});
    Kokkos::parallel_for(block, Read{x.data() + 16 * threads, 48, out.data()});
  });
  const auto at_two_lengths = [&](auto probe) {
    marked_call([&] {
      for (const int rounds : {16, 48}) {
        probe.rounds = rounds;
        Kokkos::parallel_for(block, probe);
      }
    });
  };
  at_two_lengths(Multiply<double>{0.5, 0, out.data()});
  at_two_lengths(Multiply<float>{0.5, 0, out.data()});
  at_two_lengths(ReadScratch{1, 0, out.data()});
  at_two_lengths(ReadScratch{2, 0, out.data()});
  return Verdicts().exit_code();
}
