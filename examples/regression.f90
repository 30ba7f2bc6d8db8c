! Fits a straight line to readings as a function of their timestamps, and computes standard errors.
! Each MPI rank holds its own part of the readings.
program regression
  use, intrinsic :: iso_c_binding
  use mpi_f08
  use skinnyqr
  implicit none

  integer(c_int64_t), parameter :: m = 100000, one = 1, two = 2  ! m rows per MPI rank
  real(c_double), parameter :: start = 1.8e9_c_double, trend = 0.25_c_double
  real(c_double), parameter :: noise(0:3) = [1, -1, -1, 1]  ! orthogonal to every line
  real(c_double), allocatable :: seconds(:), readings(:)
  real(c_double) :: line(2), errors(2), residual(1), freedom, total
  character(skinnyqr_message_size, c_char) :: message
  type(skinnyqr_options) :: options
  integer(c_int64_t) :: i
  integer :: rank, ranks

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  allocate (seconds(m), readings(m))
  do i = 1, m
    seconds(i) = start + real(rank * m + i, c_double)
    readings(i) = trend * (seconds(i) - start) + noise(mod(i - 1, 4_c_int64_t))
  end do

  ! Every call that has this plan in its options is collective.
  call check(skinnyqr_plan_create_mpi_fortran(MPI_COMM_WORLD%MPI_VAL, options%plan, message))
  options%intercept = 1
  call check(skinnyqr_dleast_squares_ex(skinnyqr_col_major, m, one, one, seconds, m, readings, m, &
      solution=line, lds=two, residual_norms=residual, ldr=two, standard_errors=errors, lde=two, &
      degrees_of_freedom=freedom, options=options, message=message))
  call skinnyqr_plan_destroy(options%plan)
  if (rank == 0) print '(a, es12.5, a, es9.2, a, f0.0, a)', 'trend', line(2), ' +/-', errors(2), &
    ', with ', freedom, ' degrees of freedom'

  total = real(ranks * m, c_double)
  if (abs(line(2) / trend - 1) > 1e-14_c_double) error stop 2
  if (abs(line(1) / (-trend * start) - 1) > 1e-14_c_double) error stop 3
  if (abs(errors(2) / sqrt(12 / ((total**2 - 1) * (total - 2))) - 1) > 1e-10_c_double) error stop 4
  call MPI_Finalize()

contains

  subroutine check(code)
    integer(c_int), intent(in) :: code
    if (code == skinnyqr_ok) return
    print '(a)', skinnyqr_text(message)
    error stop 1
  end subroutine
end program
