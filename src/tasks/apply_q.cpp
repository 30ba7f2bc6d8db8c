// The public call apply_q: C <- Q C or Q^H C, where Q is the product of the k reflectors
// I - tau_j v_j v_j^H that householder or geqrf left in X. All are applied at once, as
// C <- C - V W.
// 1. One pass forms V^H V and V^H C.
// 2. Substitution on the host gives W, whose row j is the multiple of v_j that reflector j would
//    subtract from C in its turn.
// 3. If C - V W might overflow, C's column norms are checked, and steps 1 and 2 are repeated with
//    the columns at risk scaled down.
// 4. One pass writes C - V W.
//
// A wide C is handled a panel of columns at a time. In X's first k rows V's unit triangle shares
// its place with R, so those rows of V and C are handled on the host (leading_rows.hpp).
#include "methods/factorization.hpp"
#include "runtime/basis_pass.hpp"
#include "runtime/scaling.hpp"
#include "tasks/leading_rows.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// The largest number of C's columns in one pass of step 1, which bounds the workspace.
constexpr Index columns_measured_together = 256;

/// How many columns of C one pass writes, given k reflectors. Every pass reads V again, but a wider
/// panel leaves room for fewer rows per tile.
Index columns_per_pass(Index k) { return std::clamp<Index>(k, 8, 32); }

template <class Scalar>
class Reflectors {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  Reflectors(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
             const MatrixRef<const Scalar>& tau, const Matrix& c, Apply form)
      : call_(call),
        k_(x.cols),
        leading_(call, x.rows, k_),
        v_top_(leading_.gather(x)),
        v_below_(leading_.below(x)),
        tau_(call.zeros(k_, 1)),
        c_(c),
        form_(form),
        gram_(call.zeros(k_, k_)),
        w_(call.zeros(k_, c.cols)),
        exponents_(call.arena().template zeros<int>(c.cols, 1).data) {
    call.collectives().on_first_rank([&] { call.transfers().copy(tau_, tau); }, tau_);
    for_entries(v_top_, [&](Index i, Index j) {
      if (i <= j) v_top_(i, j) = i == j ? 1 : 0;
    });
  }

  Status apply() {
    find_w();
    if (!is_finite(gram_) || !is_finite(tau_)) return Status::non_finite;
    require_unitary();
    if (scale_columns_at_risk()) {
      if (!columns_fit()) return Status::non_finite;
      find_w();
      if (!is_finite(w_)) return Status::non_finite;
    }
    for_panels(columns_per_pass(k_), [&](Index first, Index count) { write(first, count); });
    return Status::ok;
  }

 private:
  template <class Body>
  void for_panels(Index width, const Body& body) const {
    for (Index first = 0; first < c_.cols; first += width) {
      const Step step(call_);
      body(first, std::min(width, c_.cols - first));
    }
  }

  /// Returns the first k rows of `count` columns of C, with any scales applied.
  Matrix top_of_c(Index first, Index count) const {
    const Matrix top = leading_.gather(c_.columns(first, count).as_const());
    for (Index j = 0; j < count; ++j)
      scale_by_power_of_two(top.columns(j, 1), -exponents_[first + j]);
    return top;
  }

  /// Steps 1 and 2: sets gram_ and w_.
  void find_w() {
    for_panels(columns_measured_together, [&](Index first, Index count) {
      // C is passed as the kernel's basis and V as its block, so the sums are [C^H V; V^H V].
      Operand<Scalar> both(leading_.below(c_.columns(first, count)).as_const(), v_below_);
      if (scaled_) {
        int* exponents = call_.arena().template zeros<int>(count + k_, 1).data;
        std::copy_n(exponents_ + first, count, exponents);
        set_column_scales(call_, both, exponents);
      }
      const Matrix products = call_.transfers().to_host(basis_pass(
          call_, {}, both, {Update<Scalar>::none, Sums<Scalar>::with_gram, nullptr, {}}));
      const Matrix top = top_of_c(first, count), w = w_.columns(first, count);
      call_.collectives().on_first_rank(
          [&] {
            assign(gram_, products.block(count, 0, k_, k_));
            for_entries(w, [&](Index i, Index j) { w(i, j) = conj_of(products(j, i)); });
            Lapack<Scalar>::multiply(Op::adjoint, v_top_, Op::plain, v_top_, gram_, 1, 1);
            Lapack<Scalar>::multiply(Op::adjoint, v_top_, Op::plain, top, w, 1, 1);
            substitute(w);
          },
          gram_, w);
    });
  }

  /// Turns V^H C into W: w_i = tau_i (v_i^H C - sum_j (v_i^H v_j) w_j), over the reflectors j that
  /// act before i. Q applies the last reflector first. Q^H starts with the first, and conjugates
  /// tau.
  void substitute(const Matrix& w) const {
    const bool adjoint = form_ == Apply::adjoint;
    for (Index j = 0; j < w.cols; ++j) {
      for (Index turn = 0; turn < k_; ++turn) {
        const Index i = adjoint ? turn : k_ - 1 - turn;
        w(i, j) *= adjoint ? conj_of(tau_(i, 0)) : tau_(i, 0);
        for (Index later = adjoint ? i + 1 : 0; later < (adjoint ? k_ : i); ++later)
          w(later, j) -= gram_(later, i) * w(i, j);
      }
    }
  }

  /// I - tau v v^H is unitary if |tau|^2 |v|^2 = 2 Re(tau).
  void require_unitary() const {
    for (Index j = 0; j < k_; ++j) {
      const Scalar tau = tau_(j, 0);
      const RealType size = std::abs(tau);
      if (std::abs(size * (size * std::real(gram_(j, j))) - 2 * std::real(tau)) <= size / 32)
        continue;
      throw_misuse(call_.routine(), "column " + std::to_string(j) +
                                        " of X and its tau are not a reflector; they must come "
                                        "from householder or geqrf");
    }
  }

  /// Chooses a scale for each column of C that might overflow, and returns whether there is any.
  /// sum_i |v_i| |W(i, j)| bounds the change in column j, and a change well below the spacing of
  /// the largest floating-point numbers is safe.
  bool scale_columns_at_risk() {
    for (Index j = 0; j < c_.cols; ++j) {
      RealType change = 0;
      for (Index i = 0; i < k_; ++i)
        change += std::sqrt(std::real(gram_(i, i))) * std::abs(w_(i, j));
      if (change <= std::numeric_limits<RealType>::max() * (eps<Scalar> / 8)) continue;
      exponents_[j] = 32;
      scaled_ = true;
    }
    return scaled_;
  }

  /// Whether C's column norms are finite, with a margin for rounding. Q preserves them, so they
  /// bound the entries of the result.
  bool columns_fit() const {
    bool fit = true;
    for_panels(columns_per_pass(k_), [&](Index first, Index count) {
      const Operand<Scalar> panel(c_.columns(first, count).as_const());
      const auto found = factorize(Method::tsqr, call_, panel);
      fit &= found.status == Status::ok && found.factor.has_finite_norms(RealType(1.001));
    });
    return fit;
  }

  /// Step 4, for `count` columns of C.
  void write(Index first, Index count) const {
    const Matrix c = c_.columns(first, count), w = w_.columns(first, count);
    const Matrix top = top_of_c(first, count), factor = call_.zeros(k_ + count, count);
    call_.collectives().on_first_rank(
        [&] { Lapack<Scalar>::multiply(Op::plain, v_top_, Op::plain, w, top, -1, 1); }, top);
    // factor is [W; D], where the diagonal D holds C's scales. If there are any, the kernel
    // computes (C D - V W) D^-1.
    assign(factor.block(0, 0, k_, count), w);
    for (Index j = 0; j < count; ++j) {
      scale_by_power_of_two(top.columns(j, 1), exponents_[first + j]);
      factor(k_ + j, j) = std::ldexp(RealType(1), -exponents_[first + j]);
    }
    leading_.scatter(top, c);

    Operand<Scalar> rest(leading_.below(c).as_const());
    if (scaled_) set_column_scales(call_, rest, exponents_ + first);
    basis_pass(call_, {&v_below_, 1}, rest,
               {scaled_ ? Update<Scalar>::solve : Update<Scalar>::subtract, Sums<Scalar>::none,
                call_.transfers().to_device(factor).data, leading_.below(c)});
  }

  const ActiveCall<Scalar>& call_;
  Index k_;
  LeadingRows<Scalar> leading_;
  Matrix v_top_;
  MatrixRef<const Scalar> v_below_;
  Matrix tau_;
  Matrix c_;
  Apply form_;
  Matrix gram_;     // V^H V
  Matrix w_;        // W, for the scaled C
  int* exponents_;  // column j of C is scaled by 2^-exponents_[j]
  bool scaled_ = false;
};

}  // namespace

template <class Scalar>
Result apply_q(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> tau,
               MatrixRef<Scalar> c, Apply form, const Options& options) {
  const Index k = tau.rows;
  const MatrixRef<const Scalar> v = x.columns(0, std::min(k, x.cols));
  const auto too_many = [&](Index count, const char* what) {
    return "tau has " + std::to_string(k) + " entries, but X has only " + std::to_string(count) +
           what;
  };
  Arguments arguments("apply_q", options);
  if (form != Apply::q && form != Apply::adjoint)
    arguments.fail("form is " + std::to_string(int(form)) + ", which is neither q nor adjoint");
  if (k > x.cols) arguments.fail(too_many(x.cols, " columns"));
  arguments.tall({"X", v});
  arguments.extents({"tau", tau}, k, 1);
  arguments.output({"C", c}, x.rows, c.cols);
  arguments.apart({"C", c}, {{"X", v}, {"tau", tau}});
  const ActiveCall<Scalar> call(
      context, arguments,
      CallSize{x.rows, std::max(k, columns_per_pass(k)), c.cols, 2 * k + int(form)}
          .changing_in_steps());
  if (k > call.collectives().global_rows())
    throw_misuse("apply_q", too_many(call.collectives().global_rows(), " rows"));
  if (k == 0 || c.cols == 0) return without_rank(Status::ok);
  return without_rank(Reflectors<Scalar>(call, v, tau, c, form).apply());
}

SKINNYQR_INSTANTIATE_FUNCTION(apply_q);

}  // namespace skinnyqr::impl::tasks
