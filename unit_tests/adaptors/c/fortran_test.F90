! The Fortran module: each kind of argument, in each scalar type, against Fortran's own arithmetic.
module masses
  use, intrinsic :: iso_c_binding
  implicit none
  real(c_double), target :: block(2), image(2)

contains

  integer(c_int) function apply_masses(data) bind(c)
    type(c_ptr), value :: data
    real(c_double), pointer :: mass
    call c_f_pointer(data, mass)
    image = mass * block
    apply_masses = 0
  end function
end module

program fortran_test
  use, intrinsic :: ieee_arithmetic
  use masses
  use skinnyqr
  implicit none

  integer(c_int64_t), parameter :: m = 4, n = 2, zero = 0, one = 1
  integer(c_int), parameter :: layout = skinnyqr_col_major
  real(c_double), parameter :: x(m, n) = reshape([1, 1, 1, 1, 6, 5, 7, 10], [m, n])
  character(skinnyqr_message_size, c_char) :: message = ''

  call each_scalar()
  call options_and_optional_outputs()
  call handles()
  call inner_product()
  call a_failure()

contains

  subroutine require(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(3a)', what, ': ', skinnyqr_text(message)
    error stop 1
  end subroutine

  subroutine ok(code)
    integer(c_int), intent(in) :: code
    call require(code == skinnyqr_ok, 'a call failed')
  end subroutine

  subroutine each_scalar()
    real(c_float) :: s(n, n), sigma(n)
    real(c_double) :: r(n, n), q(m, n)
    complex(c_float_complex) :: v(n, n)
    complex(c_double_complex) :: z(m, n), g(n, n)
    call ok(skinnyqr_sgram(layout, m, n, real(x, c_float), m, s, n, message=message))
    call require(all(abs(s - matmul(transpose(x), x)) < 1e-4), 'sgram')
    call ok(skinnyqr_dfactor(layout, m, n, x, m, r, n))
    call ok(skinnyqr_dreconstruct_q(layout, m, n, x, m, r, n, q, m))
    call require(all(abs(matmul(q, r) - x) < 1e-13), 'dreconstruct_q')
    z = cmplx(x, x(m:1:-1, :), c_double)
    call ok(skinnyqr_zgram(layout, m, n, z, m, g, n))
    call require(all(abs(g - matmul(conjg(transpose(z)), z)) < 1e-12), 'zgram')
    call ok(skinnyqr_csvd(layout, m, n, zero, cmplx(z, kind=c_float), m, sigma, v, n, ldu=m))
    call require(abs(sum(sigma**2) / sum(abs(z)**2) - 1) < 1e-5, 'csvd')
  end subroutine

  subroutine options_and_optional_outputs()
    type(skinnyqr_options) :: options
    real(c_double) :: r(n, n), sigma(n)
    integer(c_int) :: permutation(n), major, minor
    integer(c_int64_t) :: rank
    call require(options%size == c_sizeof(options), 'the size of the options')
    call ok(skinnyqr_dfactor_ex(layout, m, n, x, m, r, n, permutation, rank=rank))
    call require(rank == 2 .and. all(permutation == [1, 0]), 'dfactor_ex')
    options%truncation = 0.5
    options%quick_svd = 1
    call ok(skinnyqr_dsvd(layout, m, n, zero, x, m, sigma, r, n, ldu=m, options=options, rank=rank))
    call require(rank == 1, 'truncation')
    call skinnyqr_version(major, minor)
    call require(major == SKINNYQR_MAJOR .and. minor == SKINNYQR_MINOR, 'version')
  end subroutine

  subroutine handles()
    type(skinnyqr_options) :: options
    type(c_ptr) :: sum
    real(c_double) :: mean(1), norm(1), effective
    call ok(skinnyqr_plan_create(options%plan))
    call ok(skinnyqr_daccumulator_create(n, options, sum))
    call ok(skinnyqr_daccumulator_append(sum, layout, m, zero, x, m, ldb=m))
    call ok(skinnyqr_accumulator_forget(sum, 0.25_c_double))
    call ok(skinnyqr_accumulator_rows(sum, effective_rows=effective))
    call ok(skinnyqr_daccumulator_least_squares(sum, layout, one, mean, one, norm, ldr=one, lde=one))
    call require(abs(mean(1) - 7) + abs(effective - 1) < 1e-13, 'accumulator')
    call skinnyqr_accumulator_destroy(sum)
    call skinnyqr_plan_destroy(options%plan)
  end subroutine

  subroutine inner_product()
    real(c_double), target :: mass
    real(c_double) :: unused(1), r(1)
    mass = 4
    block = [3, 4]
    call ok(skinnyqr_dorthonormalize_against_ex(layout, n, zero, one, x, n, block, n, unused, one, &
        r, one, metric=skinnyqr_inner_product(c_funloc(apply_masses), c_loc(mass), c_loc(image), n)))
    call require(abs(r(1) - 10) < 1e-13, 'metric')
  end subroutine

  subroutine a_failure()
    real(c_double) :: bad(m, n), r(n, n)
    bad = x
    bad(3, 2) = ieee_value(1.0_c_double, ieee_quiet_nan)
    call require(skinnyqr_dfactor(layout, m, n, bad, m, r, n, message=message) == &
        skinnyqr_non_finite, 'the code for NaN')
    call require(skinnyqr_text(message) == &
        'skinnyqr::dfactor: X holds NaN in column 1, row 2 (counting from 0)', 'the message for NaN')
  end subroutine
end program
