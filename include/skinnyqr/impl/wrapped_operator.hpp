// Trilinos's solver managers make their own ortho managers. Their templates may be specialized for
// a type of ours, which no one else instantiates; so they get the user's operators in this wrapper.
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
