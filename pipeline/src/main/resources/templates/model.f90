! A simulator for Longshot: a particle in a double well. Change the module; the program below it talks to Longshot.
module model
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer, parameter :: dimension = 1, steps = 100
  real(real64), parameter :: dt = 0.05_real64
  ! How many standard normal values start and step each get. All their randomness must come from those.
  integer, parameter :: start_draws = 0, step_draws = 1
contains
  subroutine start(x, z)
    real(real64), intent(out) :: x(dimension)
    real(real64), intent(in) :: z(start_draws)
    x(1) = -1 + 0.1_real64 * sum(z)
  end subroutine

  subroutine step(x, z)
    real(real64), intent(inout) :: x(dimension)
    real(real64), intent(in) :: z(step_draws)
    x(1) = x(1) + dt * (x(1) - x(1)**3) + 0.25_real64 * sqrt(dt) * z(1)
  end subroutine

  real(real64) function observe(x)
    real(real64), intent(in) :: x(dimension)
    observe = x(1)
  end function
end module

program simulator
  use, intrinsic :: iso_fortran_env, only: int64, output_unit
  use model
  implicit none
  character(*), parameter :: one_line = '(*(es25.17e3, 1x))'
  character(256) :: request
  character(16) :: verb
  integer :: count, from, to, particle, n, status
  integer(int64) :: seed, state
  real(real64) :: x(dimension)
  real(real64), allocatable :: z(:)

  read (*, '(a)') request ! hello
  write (*, '(a, i0, a, i0, a, es23.17, a, i0, a, i0, a, i0)') 'ready 1 state=array dimension=', dimension, ' steps=', steps, &
    ' dt=', dt, ' stochastic=', min(1, step_draws), ' draws=', start_draws, ',', step_draws
  do
    flush (output_unit)
    read (*, '(a)', iostat=status) request
    if (status /= 0) exit
    read (request, *) verb, count
    do particle = 1, count
      select case (verb)
      case ('start')
        read (*, *) seed
        call restart(seed)
        call start(x, normals(start_draws))
      case ('advance')
        read (request, *) verb, n, from, to
        read (*, *) seed, x
        call restart(seed)
        do n = from, to - 1 ! TO itself is not taken
          call step(x, normals(step_draws))
        end do
      case ('replay')
        read (request, *) verb, n, to
        allocate (z(start_draws + to * step_draws))
        read (*, *) z
        call start(x, z(:start_draws))
        do n = 0, to - 1
          call step(x, z(start_draws + n * step_draws + 1:start_draws + (n + 1) * step_draws))
        end do
        deallocate (z)
      case default
        read (*, *) x
      end select
      if (verb == 'observe') then
        write (*, one_line) observe(x)
      else
        write (*, one_line) observe(x), x
      end if
    end do
  end do

contains
  subroutine restart(seed)
    integer(int64), intent(in) :: seed
    state = ior(ishft(seed, 1), 1_int64)
  end subroutine

  ! Marsaglia's xorshift, whose two halves are added to hide its linearity. It needs no arithmetic that could overflow.
  real(real64) function uniform()
    integer :: half
    uniform = 0
    do half = 1, 2
      state = ieor(state, ishft(state, 13))
      state = ieor(state, ishft(state, -7))
      state = ieor(state, ishft(state, 17))
      uniform = uniform + real(ishft(state, -12), real64) * 2.0_real64**(-52)
    end do
    uniform = modulo(uniform, 1.0_real64) + 2.0_real64**(-53)
  end function

  function normals(count)
    integer, intent(in) :: count
    real(real64) :: normals(count), radius
    integer :: i
    do i = 1, count
      radius = sqrt(-2 * log(uniform()))
      normals(i) = radius * cos(6.283185307179586_real64 * uniform())
    end do
  end function
end program
