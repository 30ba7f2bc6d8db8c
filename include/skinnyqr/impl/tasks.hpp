// The entry points of the compiled library. Each public call converts its Views to MatrixRefs, and
// calls the function of the same name here. The definitions are in src/tasks, and the public
// headers document the arguments.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace skinnyqr::impl {

/// The processes over which a matrix's rows are distributed. A null pointer means a single process.
class Communicator;

/// Everything that a call runs on: an execution space instance, a communicator and a workspace.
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

/// How accurate the image M X must stay. A call updates M X along with X, and applies the operator
/// again only when the estimated relative error of M X exceeds the limit chosen here. A dependent
/// block tightens the last two limits.
enum class Image {
  exact,   // 16 eps. The call also computes the first M X itself
  usual,   // 2 eps^(3/4), about where Anasazi's SVQB applies the operator again
  trusted  // sqrt(eps), about where Belos's ICGS does
};

/// The inner product x^H M y.
template <class Scalar>
struct Metric {
  MatrixRef<Scalar> mx;  // M X on entry, except with Image::exact
  bool keep_mx = false;  // whether mx must hold M times the result on return
  Image image = Image::usual;
  /// M V_i for each basis V_i, or null if these products are not known.
  const MatrixRef<const Scalar>* m_bases = nullptr;
  /// Sets mx to M X, for the current contents of X.
  std::function<void()> apply;
};

/// The arguments of the block orthogonalization X P = [V_1 V_2 ...] C + Q R, in which Q overwrites
/// X. The bases V_i are the `basis_count` matrices at `bases`.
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

/// Also implements orthonormalize_against, project and the Trilinos adaptors. `routine` is the name
/// of the public call, for error messages.
template <class Scalar>
Result orthonormalize(Context<Scalar>& context, const char* routine,
                      const BlockProblem<Scalar>& problem, const Options& options);

/// Computes Y = X B, or Y += X B if `adds` is set.
template <class Scalar>
Result multiply(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> b,
                MatrixRef<Scalar> y, bool adds, const Options& options);

template <class Scalar>
Result inner_products(Context<Scalar>& context, MatrixRef<const Scalar> x,
                      MatrixRef<const Scalar> y, MatrixRef<Scalar> c, const Options& options);

/// With `tau_may_be_longer`, tau may have more than min(m, n) entries. That is for a caller that
/// does not know m, the number of rows on all MPI ranks together.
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

/// Implements TsqrAdaptor::revealRank. If R is rank-deficient, rotates Q and R so that the leading
/// columns of Q span the range of Q R.
template <class Scalar>
Result reveal_rank(Context<Scalar>& context, MatrixRef<Scalar> q, MatrixRef<Scalar> r,
                   const Options& options);

/// The compiled part of skinnyqr::Accumulator.
template <class Scalar>
class Accumulator {
 public:
  Accumulator(std::shared_ptr<Context<Scalar>> context, Index n, const Options& options);
  Accumulator(const Accumulator& other);
  Accumulator& operator=(const Accumulator& other);
  Accumulator(Accumulator&& other) noexcept;
  Accumulator& operator=(Accumulator&& other) noexcept;
  ~Accumulator();

  /// Adds the rows [left right], which are [A B]. For a batch without right-hand sides, `left` has
  /// no columns and `right` has them all.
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
