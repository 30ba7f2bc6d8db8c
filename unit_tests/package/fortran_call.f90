! A user's Fortran program, which makes one call.
program fortran_call
  use skinnyqr
  implicit none
  integer(c_int64_t), parameter :: m = 2, n = 1
  real(c_double) :: r(1) = 0

  if (skinnyqr_dfactor(skinnyqr_col_major, m, n, [3d0, 4d0], m, r, n) /= skinnyqr_ok) error stop 1
  if (abs(r(1) - 5) > 1d-14) error stop 2
end program
