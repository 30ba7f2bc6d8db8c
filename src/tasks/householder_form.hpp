// R and the reflectors, as LAPACK's geqrf stores them: Q = H_1 ... H_k, with H_j = I - tau_j v_j
// v_j^H. v_j is 0 above row j and 1 there, and its other entries lie below X's diagonal.
#pragma once

#include "runtime/call.hpp"

namespace skinnyqr::impl {

template <class Scalar>
Result write_householder_form(const Call<Scalar>& call, const MatrixRef<Scalar>& x,
                              const MatrixRef<Scalar>& tau);

/// How many columns of C a pass of apply_reflectors writes, given k reflectors. The pass also
/// solves with an identity that wide, and each further pass reads the reflectors again.
inline Index columns_a_pass(Index k) { return std::clamp<Index>(k, 8, 32); }

/// C <- Q C or Q^H C, where x has a column for each entry of tau.
template <class Scalar>
Status apply_reflectors(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                        const MatrixRef<const Scalar>& tau, const MatrixRef<Scalar>& c, Apply form);

}  // namespace skinnyqr::impl
