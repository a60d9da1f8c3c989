"""srfunc kernel"""

from __future__ import annotations

import enum
from typing import Annotated

import typer

from srfunc.cli.arguments import Format, FormatOption, PlotOption, parse_values


class Show(enum.StrEnum):
    fxc = "fxc"
    real_space = "real-space"
    local_field = "local-field"
    response = "response"
    energy = "energy"
    wavevector = "wavevector"
    frequency = "frequency"


def _values(flag: str, help: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar="VALUES", help=help)


def command(
    kernels: Annotated[
        list[str],
        typer.Argument(metavar="KERNEL...", help="Names from `srfunc list`, with options as toulouse:route=fit."),
    ],
    show: Annotated[
        Show, typer.Option("--show", "-s", case_sensitive=False, metavar="WHAT", help="See above.")
    ] = Show.fxc,
    rs: Annotated[str | None, _values("--rs", "r_s in bohr.  [default: 4, or 0.5 to 10 for energy]")] = None,
    q: Annotated[str | None, _values("--q", "Wave vectors, in units of k_F.  [default: 0 to 5]")] = None,
    r: Annotated[str | None, _values("--r", "Distances in bohr.  [default: up to 4 r_s]")] = None,
    u: Annotated[
        str | None, _values("--u", "Imaginary frequencies in hartree.  [default: 0, or 0 to 5 ω_p for frequency]")
    ] = None,
    mu: Annotated[str | None, _values("--mu", "μ of the long-range interaction; inf is Coulomb, the default.")] = None,
    interaction: Annotated[
        str | None, typer.Option("--interaction", "-i", help="The long-range interaction.  [default: erf]")
    ] = None,
    complement: Annotated[bool, typer.Option("--complement", help="Coulomb's kernel less the long-range one.")] = False,
    static: Annotated[bool, typer.Option("--static", help="Freeze dynamic kernels at u = 0.")] = False,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Tabulate and plot exchange-correlation kernels of the electron gas, and their correlation energies.

    \b
    --show fxc          f_xc(q, iu), the default
           real-space   f_xc(r, iu), and apart from it the weight of its delta function
           local-field  G(q, iu) = -f_xc/v
           response     the interacting response chi(q, iu)
           energy       the ACFD correlation energy against r_s, and its error
           wavevector   that energy's analysis by wave vector
           frequency    its analysis by imaginary frequency

    VALUES is a list such as 1,2,4, or START:STOP:COUNT. Examples:

    \b
    srfunc kernel toulouse mcs cdop --rs 5 --plot fxc.png
    srfunc kernel toulouse --show real-space --rs 5 --mu 0.3,1,inf
    srfunc kernel rpa alda cp-general ra --show energy --format csv
    """
    from srfunc import get_kernel
    from srfunc.cli.kernel import curves as kernel_curves
    from srfunc.cli.kernel import output

    texts = {"rs": rs, "q": q, "r": r, "u": u}
    given = {name: parse_values(text, f"--{name}") for name, text in texts.items() if text is not None}
    common = {"interaction": interaction, "complement": complement, "static": static}
    settings = {name: value for name, value in common.items() if value}
    mus = [None] if mu is None else parse_values(mu, "--mu")
    chosen = list(dict.fromkeys(get_kernel(name, value, **settings) for name in kernels for value in mus))
    quantity = kernel_curves.QUANTITIES[show]
    curves = kernel_curves.compute(quantity, chosen, given)
    try:
        output.print_curves(quantity, curves, format)
    finally:  # a reader that leaves early, as `head` does, must not cost the plot
        if plot:
            smooth = curves if quantity.axis in given else kernel_curves.compute(quantity, chosen, given, fine=True)
            output.draw(quantity, smooth, plot)
