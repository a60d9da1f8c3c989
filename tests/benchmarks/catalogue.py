"""The catalogue beside the C entry points of PySCF's Libxc, on one core: python tests/benchmarks/catalogue.py

Each functional runs at Libxc's default μ. srfunc's time includes its input checks and the allocation of its outputs;
Libxc writes into arrays made beforehand. Options: --spins 2, --order 2, --plot FILE, and a pattern for the names.
"""

import argparse
import csv
import ctypes
import re
import statistics
from pathlib import Path

from functionals import POINTS, best_times, in_slices, library, libxc, np, random_points
from matplotlib.figure import Figure

import srfunc
from srfunc.functional.ingredients import layout

ROWS = list(csv.DictReader((Path(__file__).parents[1] / "data/functionals/catalogue.csv").read_text().splitlines()))


def sample(spins):
    """τ exceeds the one-orbital bound by 0.1 to 3 times the uniform gas's."""
    rho, sigma = random_points(POINTS, spins)
    own = sigma[:, ::2] if spins == 2 else sigma
    uniform = 0.3 * (3 * np.pi**2 * spins * rho) ** (2 / 3) * rho
    tau = own / (8 * rho) + uniform * np.random.default_rng(2).uniform(0.1, 3, rho.shape)
    return {"rho": rho, "sigma": sigma, "lapl": np.zeros_like(rho), "tau": tau}


def libxc_call(name, inputs, family, order):
    """Calls of xc_gga_exc_vxc or its like, and the energy that they fill in."""
    handle, spins = ctypes.c_void_p(library.xc_func_alloc()), inputs["rho"].ndim
    library.xc_func_init(handle, int(libxc.XC_CODES[name]), spins)
    names = tuple(inputs)[: {"lda": 1, "gga": 2, "mgga": 4}[family]]
    outputs = [np.zeros((POINTS, width)) for width in (1, *map(len, layout.derivatives(names, spins, order).values()))]
    entry = getattr(library, f"xc_{family}_exc_vxc" + "_fxc" * (order == 2))
    return in_slices(entry, handle, [*map(inputs.get, names), *outputs]), outputs


def measure(row, inputs, order):
    f = srfunc.get_functional(row["libxc"], mu=float(row["mu"]))
    own = {name: inputs[name] for name in f.ingredients}
    theirs, outputs = libxc_call(row["libxc"], inputs, f.family, order)
    for call in theirs:
        call()
    error = np.median(abs(outputs[0][:, 0] / f.evaluate(**own, order=order)["zk"] - 1))
    assert error < 1e-10, f"{row['libxc']} is not the same functional"
    return best_times({"ours": lambda: f.evaluate(**own, order=order), "theirs": theirs}).values()


def draw(times, path):
    """The figure of the README."""
    figure = Figure(figsize=(7, 3.1), dpi=110, layout="constrained")
    axes, order = figure.subplots(), sorted(times, key=lambda name: times[name][1])
    ours, theirs = np.transpose([times[name] for name in order])
    axes.vlines(range(len(order)), ours, theirs, color="0.85", linewidth=1)
    axes.plot(theirs, "s", color="#D55E00", markersize=3.5, label=f"Libxc {libxc.libxc_version()}")
    axes.plot(ours, "o", color="#0072B2", markersize=3.5, label="srfunc")
    named = {"HYB_GGA_XC_CAM_B3LYP": "CAM-B3LYP", "HYB_GGA_XC_HSE06": "HSE06"}
    for i, label in ((order.index(name), label) for name, label in named.items() if name in order):
        axes.vlines(i, ours[i], theirs[i], color="0.2", linewidth=1)
        text, middle = f"{label}, {theirs[i] / ours[i]:.0f}×", (ours[i] * theirs[i]) ** 0.5
        axes.text(i - 0.8, middle, text, ha="right", va="center", backgroundcolor="white")
    axes.set(yscale="log", xticks=[], ylabel="Nanoseconds a point", xlabel=f"{len(order)} range-separated functionals")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="")
    parser.add_argument("--spins", type=int, choices=(1, 2), default=1)
    parser.add_argument("--order", type=int, choices=(1, 2), default=1)
    parser.add_argument("--plot", metavar="FILE")
    given = parser.parse_args()
    inputs, ratios, times = sample(given.spins), {}, {}
    print(f"Libxc {libxc.libxc_version()}, {POINTS} points, nanoseconds a point\n{'':28} srfunc  Libxc ratio")
    for row in (row for row in ROWS if re.search(given.pattern, row["libxc"])):
        ours, theirs = times[row["libxc"]] = tuple(measure(row, inputs, given.order))
        ratios[row["libxc"]] = theirs / ours
        print(f"{row['libxc']:28} {ours:6.1f} {theirs:6.0f} {theirs / ours:5.1f}", flush=True)
    worst, mean = min(ratios, key=ratios.get), statistics.geometric_mean(ratios.values())
    print(f"Geometric mean of {len(ratios)}: {mean:.1f}. Worst: {ratios[worst]:.1f}, for {worst}.")
    if given.plot:
        draw(times, given.plot)


if __name__ == "__main__":
    main()
