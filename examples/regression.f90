! Fits a trend to readings against their timestamps, with standard errors, through the C interface.
module skinnyqr_binding
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: skinnyqr_ok = 0, skinnyqr_col_major = 102
  integer, parameter :: skinnyqr_message_size = 512

  type, bind(c) :: skinnyqr_options
    integer(c_int64_t) :: size = 0  ! must be set to c_sizeof(options)
    integer(c_int64_t) :: method = 0
    real(c_double) :: rank_tolerance = 0, ridge = 0
    integer(c_int64_t) :: intercept = 0, basic_solution = 0
    type(c_ptr) :: plan = c_null_ptr
  end type

  interface
    ! An optional argument that is left out reaches C as a null pointer.
    integer(c_int) function skinnyqr_dleast_squares_ex(layout, m, n, p, a, lda, b, ldb, weights, &
        solution, lds, residual_norms, r, ldr, standard_errors, lde, degrees_of_freedom, options, &
        rank, message) bind(c)
      import
      integer(c_int), value :: layout
      integer(c_int64_t), value :: m, n, p, lda, ldb, lds, ldr, lde
      real(c_double), intent(in) :: a(*), b(*)
      real(c_double), intent(in), optional :: weights(*)
      real(c_double), intent(inout) :: solution(*), residual_norms(*)
      real(c_double), intent(inout), optional :: r(*), standard_errors(*), degrees_of_freedom
      type(skinnyqr_options), intent(in), optional :: options
      integer(c_int64_t), intent(out), optional :: rank
      character(kind=c_char), intent(out), optional :: message(*)
    end function
  end interface
end module

program regression
  use skinnyqr_binding
  implicit none

  integer(c_int64_t), parameter :: m = 100000, one = 1, two = 2
  real(c_double), parameter :: start = 1.8e9_c_double, trend = 0.25_c_double
  real(c_double), parameter :: noise(0:3) = [1, -1, -1, 1]  ! which no line can fit
  real(c_double), allocatable :: seconds(:), readings(:)
  real(c_double) :: line(2), errors(2), residual(1), freedom, expected_error
  character(skinnyqr_message_size, c_char) :: message
  type(skinnyqr_options) :: options
  integer(c_int64_t) :: i

  allocate (seconds(m), readings(m))
  do i = 1, m
    seconds(i) = start + real(i, c_double)
    readings(i) = trend * real(i, c_double) + noise(mod(i - 1, 4_c_int64_t))
  end do

  options%size = c_sizeof(options)
  options%intercept = 1
  if (skinnyqr_dleast_squares_ex(skinnyqr_col_major, m, one, one, seconds, m, readings, m, &
      solution=line, lds=two, residual_norms=residual, ldr=two, standard_errors=errors, lde=two, &
      degrees_of_freedom=freedom, options=options, message=message) /= skinnyqr_ok) then
    print '(a)', message(:index(message, c_null_char) - 1)
    error stop 1
  end if
  print '(a, es12.5, a, es9.2, a, f0.0, a)', 'trend', line(2), ' +/-', errors(2), ', with ', &
    freedom, ' degrees of freedom'

  expected_error = sqrt(12 / ((real(m, c_double)**2 - 1) * real(m - 2, c_double)))
  if (abs(line(2) / trend - 1) > 1e-14_c_double) error stop 2
  if (abs(line(1) / (-trend * start) - 1) > 1e-14_c_double) error stop 3
  if (abs(errors(2) / expected_error - 1) > 1e-10_c_double) error stop 4
end program
