// A wrapper type for the user's operators, which lets skinnyqr supply the orthogonalization in
// Trilinos's solvers.
//
// The solver managers construct their own orthogonalization managers, from templates on the
// operator type. Specializing those templates for the user's type could clash with an instantiation
// elsewhere. Nobody else instantiates them for Wrapped, so the adaptors specialize them for Wrapped
// and give the solvers wrapped operators.
#pragma once

#include <Teuchos_RCP.hpp>

namespace skinnyqr::impl {

template <class OP>
struct Wrapped {
  Teuchos::RCP<const OP> inner;
};

template <class OP>
inline constexpr bool is_wrapped = false;
template <class OP>
inline constexpr bool is_wrapped<Wrapped<OP>> = true;

template <class OP>
Teuchos::RCP<const Wrapped<OP>> wrap(const Teuchos::RCP<const OP>& op) {
  if (op.is_null()) return Teuchos::null;
  return Teuchos::rcp(new Wrapped<OP>{op});
}

}  // namespace skinnyqr::impl
