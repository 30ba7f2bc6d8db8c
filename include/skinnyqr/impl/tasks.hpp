// The compiled library's entry points. Each public call converts its Views and goes to its namesake
// here, which src/tasks defines.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace skinnyqr::impl {

/// The processes that share a matrix's rows. Null stands for one process.
class Communicator;

/// An execution space instance, its ranks and its workspace.
template <class Scalar>
struct Context;

template <class Scalar, class Space>
std::shared_ptr<Context<Scalar>> make_context(const Space& space,
                                              std::shared_ptr<Communicator> communicator);

template <class Scalar>
struct FactorOutputs {
  MatrixRef<Scalar> r;
  std::optional<MatrixRef<Scalar>> means = {};
  std::optional<MatrixRef<int>> permutation = {};
};

template <class Scalar>
struct SvdOutputs {
  MatrixRef<Real<Scalar>> sigma;
  MatrixRef<Scalar> v;
  std::optional<MatrixRef<Scalar>> u = {};
  std::optional<MatrixRef<Scalar>> means = {};
};

template <class Scalar>
struct LeastSquaresOutputs {
  MatrixRef<Scalar> solution;
  MatrixRef<Real<Scalar>> residual_norms;
  std::optional<MatrixRef<Scalar>> r = {};
  std::optional<MatrixRef<Real<Scalar>>> standard_errors = {};
};

/// How far M X may drift, as it follows X's updates, before the operator makes it anew.
enum class Image {
  exact,   // by rounding alone. The call makes the first one too
  usual,   // as in the stock Trilinos managers
  trusted  // it is made anew only for a dependent block
};

/// The inner product x^H M y.
template <class Scalar>
struct Metric {
  MatrixRef<Scalar> mx;  // M X on entry, unless the image is exact
  bool keep_mx = false;  // whether it must be on return too
  Image image = Image::usual;
  /// M V_i for each basis, if they are known.
  const MatrixRef<const Scalar>* m_bases = nullptr;
  /// Sets mx to M X, for X as it stands.
  std::function<void()> apply;
};

/// X P = [V_1 V_2 ...] C + Q R
template <class Scalar>
struct BlockProblem {
  const MatrixRef<const Scalar>* bases = nullptr;
  int basis_count = 0;
  MatrixRef<Scalar> x;
  MatrixRef<Scalar> c;
  std::optional<MatrixRef<Scalar>> r;  // without it, X is only projected
  std::optional<Metric<Scalar>> metric;
  std::optional<MatrixRef<int>> permutation = {};  // without it, P = I
};

namespace tasks {

template <class Scalar>
Result factor(Context<Scalar>& context, MatrixRef<const Scalar> x,
              const FactorOutputs<Scalar>& outputs, const Options& options);

template <class Scalar>
Result svqb(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<Scalar> b,
            MatrixRef<Scalar> z, MatrixRef<Real<Scalar>> sigma, const Options& options);

template <class Scalar>
Result svd(Context<Scalar>& context, MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs,
           const Options& options);

template <class Scalar>
Fit least_squares(Context<Scalar>& context, MatrixRef<const Scalar> a, MatrixRef<const Scalar> b,
                  std::optional<MatrixRef<const Real<Scalar>>> weights,
                  const LeastSquaresOutputs<Scalar>& outputs, const Options& options);

/// Serves orthonormalize_against, project and the Trilinos adaptors too, under their own names.
template <class Scalar>
Result orthonormalize(Context<Scalar>& context, const char* routine,
                      const BlockProblem<Scalar>& problem, const Options& options);

/// Y = X B, or Y += X B.
template <class Scalar>
Result multiply(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> b,
                MatrixRef<Scalar> y, bool adds, const Options& options);

template <class Scalar>
Result inner_products(Context<Scalar>& context, MatrixRef<const Scalar> x,
                      MatrixRef<const Scalar> y, MatrixRef<Scalar> c, const Options& options);

/// A caller that does not know the rows of all ranks may give tau more entries than it needs.
template <class Scalar>
Result householder(Context<Scalar>& context, MatrixRef<Scalar> x, MatrixRef<Scalar> tau,
                   const Options& options, bool tau_may_be_longer = false);

template <class Scalar>
Result apply_q(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> tau,
               MatrixRef<Scalar> c, Apply form, const Options& options);

template <class Scalar>
Result reconstruct_q(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> r,
                     MatrixRef<Scalar> q, const Options& options);

template <class Scalar>
Result gram(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<Scalar> g,
            const Options& options);

template <class Scalar>
Result gram_of_solve(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> r,
                     MatrixRef<Scalar> g, const Options& options);

template <class Scalar>
Result gram_of_product(Context<Scalar>& context, MatrixRef<const Scalar> x,
                       MatrixRef<const Scalar> b, MatrixRef<Scalar> g, const Options& options);

/// Tpetra's revealRank: below full rank, rotates Q and R so that Q's leading columns span the
/// range.
template <class Scalar>
Result reveal_rank(Context<Scalar>& context, MatrixRef<Scalar> q, MatrixRef<Scalar> r,
                   const Options& options);

template <class Scalar>
class Accumulator {
 public:
  Accumulator(std::shared_ptr<Context<Scalar>> context, Index n, const Options& options);
  Accumulator(const Accumulator& other);
  Accumulator& operator=(const Accumulator& other);
  Accumulator(Accumulator&& other) noexcept;
  Accumulator& operator=(Accumulator&& other) noexcept;
  ~Accumulator();

  Result append(MatrixRef<const Scalar> left, MatrixRef<const Scalar> right,
                std::optional<MatrixRef<const Real<Scalar>>> weights, const Options& options);
  void merge(const Accumulator& other);
  void forget(double factor);
  Result restore(MatrixRef<const Scalar> r, Index rows,
                 std::optional<MatrixRef<const Scalar>> means,
                 std::optional<double> effective_rows);
  Result factor(const FactorOutputs<Scalar>& outputs, const Options& options) const;
  Result svd(const SvdOutputs<Scalar>& outputs, const Options& options) const;
  Fit least_squares(const LeastSquaresOutputs<Scalar>& outputs, const Options& options) const;
  Index rows() const;
  double effective_rows() const;
  int columns() const;

 private:
  struct State;
  State& state() const;
  std::unique_ptr<State> state_;
};

}  // namespace tasks
}  // namespace skinnyqr::impl
