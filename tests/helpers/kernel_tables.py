"""The reference tables of the kernels, which were computed independently of srfunc."""

import csv
from pathlib import Path

import srfunc

_FOLDER = Path(__file__).parents[1] / "data" / "kernels"


def rows(table):
    lines = [line for line in (_FOLDER / f"{table}.csv").read_text().splitlines() if not line.startswith("#")]
    return [
        {key: text if key in ("kernel", "variable") else float(text) for key, text in row.items()}
        for row in csv.DictReader(lines)
    ]


def by_kernel(table):
    groups = {}
    for row in rows(table):
        groups.setdefault(row["kernel"], []).append(row)
    return groups


def kernel_of(row):
    """From a name such as CP07_general_static_fit."""
    words = row["kernel"].lower().split("_")
    name = f"cp-{words[1]}" if words[0] == "cp07" else words[0].replace("t05", "toulouse")
    options = {"route": words[-1]} if words[-1] in ("fit", "definition") else {}
    return srfunc.get_kernel(name, row.get("mu"), static="static" in words, **options)
