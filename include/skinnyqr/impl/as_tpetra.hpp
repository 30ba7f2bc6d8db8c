// Gives the Belos adaptors the Tpetra multivector inside the multivector type that a solver uses.
#pragma once

#include <Teuchos_RCP.hpp>

namespace skinnyqr::impl {

/// The primary template is for Tpetra's own multivectors, which need no conversion. stratimikos.hpp
/// specializes it for Thyra's.
template <class MV>
struct AsTpetra {
  using Type = MV;

  static Teuchos::RCP<Type> of(MV& x) { return Teuchos::rcpFromRef(x); }
  static Teuchos::RCP<const Type> of(const MV& x) { return Teuchos::rcpFromRef(x); }

  /// Calls use(in, out) with both converted to MV, in the vector space of `model`.
  template <class Use>
  static void wrap(const MV& /*model*/, const Type& in, Type& out, const Use& use) {
    use(in, out);
  }
};

}  // namespace skinnyqr::impl
