// The block orthogonalization that BelosOrthoManager and AnasaziOrthoManager share.
#pragma once

#include <Teuchos_Array.hpp>
#include <skinnyqr/impl/kept_plan.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr::impl {

inline constexpr const char* ortho_routine = "OrthoManager";

/// Returns the rows x cols view of the caller's matrix `a` in which a result is to be stored. A
/// matrix of another size is reshaped if it owns its entries. Reshaping a view would detach it from
/// the matrix that it views, so a larger view supplies its leading block, and a smaller one throws.
template <class Dense>
Dense room_in(Dense& a, const char* name, int rows, int cols) {
  if (a.numRows() != rows || a.numCols() != cols) {
    Dense probe;
    probe = a;  // copies the entries only if `a` owns them
    if (a.empty() || probe.values() != a.values()) a.shape(rows, cols);
  }
  if (a.numRows() < rows || a.numCols() < cols) {
    throw std::invalid_argument(std::string("skinnyqr::") + ortho_routine + ": " + name +
                                " is a view of " + std::to_string(a.numRows()) + " x " +
                                std::to_string(a.numCols()) + ", but must hold " +
                                std::to_string(rows) + " x " + std::to_string(cols));
  }
  return {Teuchos::View, a.values(), a.stride(), rows, cols};
}

/// Returns the Frobenius norm of products - I, and leaves that difference in `products`.
template <class Dense>
auto distance_from_identity(Dense& products) {
  for (int j = 0; j < products.numCols(); ++j) products(j, j) -= 1;
  return products.normFrobenius();
}

/// Replaces a multivector X by the orthonormal Y of X = sum_i Q_i C_i + Y B, for orthonormal bases
/// Q_i. The workspace is kept between calls.
template <class MV>
class BlockOrthogonalizer {
 public:
  using Dense = Teuchos::SerialDenseMatrix<int, typename MV::scalar_type>;
  using Bases = Teuchos::ArrayView<const Teuchos::RCP<const MV>>;
  using Coefficients = Teuchos::Array<Teuchos::RCP<Dense>>;

  /// The inner product x^H M y. An empty `apply` selects the Euclidean one.
  struct InnerProduct {
    std::function<void(const MV& x, MV& mx)> apply;
    MV* mx = nullptr;       // if given, M X on entry and M Y on return
    Bases m_bases = {};     // M Q_i for each basis; may be empty or hold nulls
    bool trust_mx = false;  // selects Image::trusted instead of Image::usual
  };

  /// Any C_i may be null or missing from `c`. If b is null, X is only projected, not normalized.
  Result run(MV& x, Bases bases, const Coefficients& c, Dense* b, const InnerProduct& product) {
    const int n = int(x.getNumVectors());
    std::vector<Dense> parts(bases.size());
    for (int i = 0; i < bases.size() && i < c.size(); ++i) {
      if (!c[i].is_null()) parts[i] = room_in(*c[i], "C", int(bases[i]->getNumVectors()), n);
    }
    Dense all_c(width(bases), n);
    BlockProblem<Scalar> problem;
    problem.c = convert<Scalar, 2>(view_of(all_c));
    if (b != nullptr) problem.r = convert<Scalar, 2>(view_of(room_in(*b, "B", n, n)));

    Operands operands{all_evenly_spaced(bases), {}, evenly_spaced(x), std::nullopt};
    if (product.apply) prepare_images(operands, bases, product);
    const Result result = solve(problem, operands, product);
    if (!x.isConstantStride()) Tpetra::deep_copy(x, operands.x);
    if (product.apply && product.mx != nullptr && !product.mx->isConstantStride())
      Tpetra::deep_copy(*product.mx, *operands.mx);

    for (int i = 0, first = 0; i < bases.size(); first += int(bases[i++]->getNumVectors())) {
      if (result.status == Status::ok && !parts[i].empty())
        parts[i].assign(Dense(Teuchos::View, all_c, parts[i].numRows(), n, first, 0));
    }
    return result;
  }

  static int width(Bases bases) {
    int columns = 0;
    for (const auto& basis : bases) columns += int(basis->getNumVectors());
    return columns;
  }

 private:
  using Scalar = typename Canonical<typename MV::scalar_type>::type;
  using Refs = std::vector<MatrixRef<const Scalar>>;

  /// The multivectors of one call, each with constant stride. They keep their memory alive, so no
  /// View has to be held while the user's operator runs.
  struct Operands {
    std::vector<MV> bases, m_bases;
    MV x;
    std::optional<MV> mx;
  };

  static std::vector<MV> all_evenly_spaced(Bases bases) {
    std::vector<MV> even;
    even.reserve(bases.size());
    for (const auto& basis : bases) even.push_back(evenly_spaced(*basis));
    return even;
  }

  static MV image_of(const MV& x, const InnerProduct& product) {
    MV image(x.getMap(), x.getNumVectors());
    product.apply(x, image);
    return image;
  }

  /// Finds the images M X and, if they are given or cheap, M Q_i.
  static void prepare_images(Operands& operands, Bases bases, const InnerProduct& product) {
    operands.mx.emplace(product.mx != nullptr ? evenly_spaced(*product.mx)
                                              : image_of(operands.x, product));
    const Bases given = product.m_bases;
    if (given.size() == bases.size() &&
        std::none_of(given.begin(), given.end(), [](const auto& mq) { return mq.is_null(); })) {
      operands.m_bases = all_evenly_spaced(given);
    } else if (width(bases) < int(operands.x.getNumVectors())) {
      // Applying M to so narrow a basis costs less than applying it to X again.
      operands.m_bases.reserve(bases.size());
      for (const MV& basis : operands.bases) operands.m_bases.push_back(image_of(basis, product));
    }
  }

  Result solve(BlockProblem<Scalar>& problem, Operands& operands, const InnerProduct& product) {
    Refs bases(operands.bases.size()), m_bases(operands.m_bases.size());
    // Taking a View also brings the device copy up to date, and marks it as modified if the View is
    // writable. The Views are therefore taken again after each call of the operator.
    const auto take_views = [&] {
      for (std::size_t i = 0; i < bases.size(); ++i)
        bases[i] = convert<const Scalar, 2>(rows_to_read(operands.bases[i]));
      for (std::size_t i = 0; i < m_bases.size(); ++i)
        m_bases[i] = convert<const Scalar, 2>(rows_to_read(operands.m_bases[i]));
      problem.x = convert<Scalar, 2>(rows_to_write(operands.x));
      if (problem.metric) problem.metric->mx = convert<Scalar, 2>(rows_to_write(*operands.mx));
    };
    if (product.apply) {
      problem.metric = {{},
                        product.mx != nullptr,
                        product.trust_mx ? Image::trusted : Image::usual,
                        m_bases.empty() ? nullptr : m_bases.data(),
                        [&] {
                          product.apply(operands.x, *operands.mx);
                          take_views();
                        }};
    }
    take_views();
    problem.bases = bases.data();
    problem.basis_count = int(bases.size());
    return tasks::orthonormalize<Scalar>(plan_.context_of(operands.x), ortho_routine, problem, {});
  }

  KeptPlan<typename MV::scalar_type, typename MV::execution_space> plan_;
};

}  // namespace skinnyqr::impl
