"""A Fortran 2008 module over the exported C functions."""

from __future__ import annotations

from collections.abc import Iterable
from string import Template

from srfunc.export.interface import Entry, Interface
from srfunc.export.text import comment, listing

_MODULE = Template("""\
$description
module ${prefix}_m
  use, intrinsic :: iso_c_binding, only: c_double, c_int, c_loc, c_null_ptr, c_ptr, c_size_t
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private
  public :: ${prefix}_evaluate, ${prefix}_message

  ! The settings that it was exported with.
$constants

  ! The values of status.
$statuses

  interface
$bindings
  end interface

contains

  subroutine ${prefix}_evaluate( &
      $arguments)
    integer, intent(in) :: nspin, np
    real(c_double), intent(in) :: mu, $inputs
    real(c_double), intent(inout), optional, target :: &
      $outputs
    real(c_double), intent(in), optional :: threshold
    integer, intent(out), optional :: status
    real(c_double) :: least
    integer :: code

    least = ${prefix}_threshold
    if (present(threshold)) least = threshold
    code = ${prefix}_ok
$calls
    if (present(status)) then
      status = code
    else if (code /= ${prefix}_ok) then
      write (error_unit, '(2a)') '$prefix: ', &
        ${prefix}_message(code)
      error stop 1
    end if
  end subroutine

  ! A status in words.
  function ${prefix}_message(status) result(message)
    integer, intent(in) :: status
    character(len=:), allocatable :: message

    select case (status)
$messages
    case default
      message = 'unknown status'
    end select
  end function

  function address(array)
    real(c_double), intent(inout), optional, target :: array(*)
    type(c_ptr) :: address

    address = c_null_ptr
    if (present(array)) address = c_loc(array)
  end function

end module
""")

_BINDING = Template("""\
    function binding$number( &
        $arguments) &
        bind(c, name='$c_name')
      import :: c_double, c_int, c_ptr, c_size_t
      integer(c_int), value :: nspin
      integer(c_size_t), value :: np
      real(c_double), value :: mu, threshold
      real(c_double), intent(in) :: $inputs
      type(c_ptr), value :: &
        $outputs
      integer(c_int) :: binding$number
    end function""")


def _continued(items: Iterable[str], indent: int) -> str:
    return listing(items, indent, " &")


def _input_names(interface: Interface) -> list[str]:
    return [array.name for array in interface.inputs]


def _assumed_size(names: Iterable[str]) -> str:
    return _continued((f"{name}(*)" for name in names), 6)


def _binding(interface: Interface, number: int, entry: Entry) -> str:
    inputs, outputs = _input_names(interface), [array.name for array in entry.outputs]
    return _BINDING.substitute(
        number=number,
        arguments=_continued(["nspin", "np", "mu", "threshold", *inputs, *outputs], 8),
        c_name=f"{interface.prefix}_{entry.name}",
        inputs=_assumed_size(inputs),
        outputs=_continued(outputs, 8),
    )


def _call(interface: Interface, number: int, entry: Entry) -> str:
    scalars = ["int(nspin, c_int)", "int(np, c_size_t)", "mu", "least"]
    arguments = [*scalars, *_input_names(interface), *(f"address({array.name})" for array in entry.outputs)]
    return f"    if (code == {interface.prefix}_ok) code = binding{number}( &\n      {_continued(arguments, 6)})"


def _usage(interface: Interface) -> list[str]:
    prefix, outputs = interface.prefix, interface.derivative_entries[:2][-1].outputs
    arrays = ", ".join([*_input_names(interface), *(f"{array.name}={array.name}" for array in outputs)])
    return [
        "In Fortran's terms, declare rho(np) or rho(2, np), and the others alike, all real(c_double).",
        "",
        f"Compile this file, and link it with {prefix}.o{'' if interface.is_object else f', from {prefix}.c'}. Then:",
        f"  use {prefix}_m",
        f"  call {prefix}_evaluate(nspin, np, mu, {arrays})",
        "Every output is optional, and a call costs only what its highest order costs. threshold and status are "
        "optional too. Without status, an error stops the program with a message.",
    ]


def text(interface: Interface) -> str:
    prefix, entries = interface.prefix, list(enumerate(interface.widest_entries))
    outputs = [array.name for _, entry in entries for array in entry.outputs]
    statuses = {f"{prefix}_{name}": message for name, message in interface.statuses.items()}
    return _MODULE.substitute(
        prefix=prefix,
        description=comment([*interface.description(), *_usage(interface)], "!"),
        constants="\n".join(
            f"  real(c_double), parameter, public :: {prefix}_{name} = {value!r}_c_double"
            for name, value in interface.constants.items()
        ),
        statuses="\n".join(f"  integer, parameter, public :: {name} = {i}" for i, name in enumerate(statuses)),
        bindings="\n".join(_binding(interface, *entry) for entry in entries),
        arguments=_continued(["nspin", "np", "mu", *_input_names(interface), *outputs, "threshold", "status"], 6),
        inputs=_assumed_size(_input_names(interface)),
        outputs=_assumed_size(outputs),
        calls="\n".join(_call(interface, *entry) for entry in entries),
        messages="\n".join(f"    case ({name})\n      message = '{message}'" for name, message in statuses.items()),
    )
