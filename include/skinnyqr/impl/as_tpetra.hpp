// How the Belos adaptors reach the Tpetra multivector inside a solver's own type of multivector.
#pragma once

#include <Teuchos_RCP.hpp>

namespace skinnyqr::impl {

/// This one is for Tpetra's own. stratimikos.hpp has one for Thyra's.
template <class MV>
struct AsTpetra {
  using Type = MV;

  static Teuchos::RCP<Type> of(MV& x) { return Teuchos::rcpFromRef(x); }
  static Teuchos::RCP<const Type> of(const MV& x) { return Teuchos::rcpFromRef(x); }

  /// Calls use(in, out) with both as an MV, in the space of `model`.
  template <class Use>
  static void wrap(const MV& /*model*/, const Type& in, Type& out, const Use& use) {
    use(in, out);
  }
};

}  // namespace skinnyqr::impl
