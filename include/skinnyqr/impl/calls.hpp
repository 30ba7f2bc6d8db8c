// The compiled library's entry points. The public headers convert their Views and call these.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace skinnyqr::impl {

/// The processes that share a matrix's rows. Null stands for one process.
class Ranks;

/// An execution space instance, its ranks and its workspace.
template <class Scalar>
struct Context;

template <class Scalar, class Space>
std::shared_ptr<Context<Scalar>> make_context(const Space& space, std::shared_ptr<Ranks> ranks);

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

/// The inner product x^H M y.
template <class Scalar>
struct Metric {
  MatrixRef<Scalar> mx;   // M X on entry
  bool keep_mx = false;   // whether it must be on return too
  bool trust_mx = false;  // whether it is updated, not made anew, for all but a dependent block
  /// M V_i for each basis, if they are known.
  const MatrixRef<const Scalar>* m_bases = nullptr;
  /// Sets mx to M X, for X as it stands.
  std::function<void()> apply;
};

/// X = [V_1 V_2 ...] C + Q R
template <class Scalar>
struct BlockProblem {
  const MatrixRef<const Scalar>* bases = nullptr;
  int basis_count = 0;
  MatrixRef<Scalar> x;
  MatrixRef<Scalar> c;
  std::optional<MatrixRef<Scalar>> r;  // without it, X is only projected
  std::optional<Metric<Scalar>> metric;
};

template <class Scalar>
struct Calls {
  using In = MatrixRef<const Scalar>;
  using Out = MatrixRef<Scalar>;
  using RealIn = MatrixRef<const Real<Scalar>>;
  using RealOut = MatrixRef<Real<Scalar>>;
  using Where = Context<Scalar>&;

  static Result factor(Where context, In x, const FactorOutputs<Scalar>& outputs,
                       const Options& options);
  static Result svqb(Where context, In x, Out b, Out z, RealOut sigma, const Options& options);
  static Result svd(Where context, In x, const SvdOutputs<Scalar>& outputs, const Options& options);
  static Fit least_squares(Where context, In a, In b, std::optional<RealIn> weights,
                           const LeastSquaresOutputs<Scalar>& outputs, const Options& options);
  static Result orthonormalize(Where context, const char* routine,
                               const BlockProblem<Scalar>& problem, const Options& options);
  static Result orthonormalize(Where context, Out x, Out r, MatrixRef<int> permutation,
                               const Options& options);
  static Result householder(Where context, Out x, Out tau, const Options& options);
  static Result apply_q(Where context, In x, In tau, Out c, Apply form, const Options& options);
  static Result reconstruct_q(Where context, In x, In r, Out q, const Options& options);
  static Result gram(Where context, In x, Out g, const Options& options);
  static Result gram_of_solve(Where context, In x, In r, Out g, const Options& options);
  static Result gram_of_product(Where context, In x, In b, Out g, const Options& options);
  static Result reveal_rank(Where context, Out q, Out r, const Options& options);
};

/// The state of an Accumulator.
template <class Scalar>
class Stream {
 public:
  Stream(std::shared_ptr<Context<Scalar>> context, Index n, const Options& options);
  Stream(const Stream& other);
  Stream& operator=(const Stream& other);
  Stream(Stream&& other) noexcept;
  Stream& operator=(Stream&& other) noexcept;
  ~Stream();

  Result append(MatrixRef<const Scalar> left, MatrixRef<const Scalar> right,
                std::optional<MatrixRef<const Real<Scalar>>> weights, const Options& options);
  void merge(const Stream& other);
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

}  // namespace skinnyqr::impl
