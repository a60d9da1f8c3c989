"""The released names, arguments and flags. After an addition, run this file to pin it too."""

import dataclasses
import importlib
import inspect
from pathlib import Path

import pytest
import typer.main

import srfunc
from srfunc import cli

PINNED = Path(__file__).with_name("public_interface.txt")
MODULES = ("atoms", "comparison", "export", "gas", "kernel", "maths", "reference", "reproduce", "uniform")
HOSTS = ("pyscf", "pylibxc", "gpaw", "eminus")


def arguments(function):
    """The signature without annotations."""
    signature = inspect.signature(function)
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def is_ours(value):
    return (getattr(value, "__module__", None) or "").startswith("srfunc")


def describe(name, value):
    if not inspect.isclass(value):
        yield name + (arguments(value) if inspect.isfunction(value) else "")
        return
    yield name + (arguments(value.__init__) if is_ours(value.__init__) and not dataclasses.is_dataclass(value) else "")
    owners = [owner for owner in value.__mro__ if is_ours(owner)]
    members = {member for owner in owners for member in (*vars(owner), *inspect.get_annotations(owner))}
    for member in sorted(member for member in members if not member.startswith("_")):
        found = getattr(value, member, None)
        is_method = callable(found) and inspect.isroutine(found) and is_ours(found)
        yield f"{name}.{member}" + (arguments(found) if is_method else "")


def flags(name, command):
    yield name
    for parameter in command.params:
        yield from (f"{name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-"))
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", subcommand)


def interface():
    for path in ("srfunc", *(f"srfunc.{name}" for name in MODULES), *(f"srfunc.hosts.{name}" for name in HOSTS)):
        module = importlib.import_module(path)
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == path]
        for name in sorted(name for name in getattr(module, "__all__", own) if not name.startswith("_")):
            yield from describe(f"{path}.{name}", getattr(module, name))
    yield from flags("srfunc", typer.main.get_command(cli.build_app()))
    for kind in ("functional", "interaction", "kernel"):
        registry = srfunc.registry.registry
        for name in (name for name in registry.names(kind) if registry.origin(kind, name).endswith("(srfunc)")):
            yield f"{kind} {name}"
            options = getattr(registry.get(kind, name), "options", {})
            yield from (f"{kind} {name}:{key}={option.default}" for key, option in options.items())


def test_the_interface_is_the_pinned_one():
    pytest.importorskip("pyscf")
    pinned, present = set(PINNED.read_text(encoding="utf-8").splitlines()), set(interface())
    assert sorted(pinned - present) == [], "released names are gone or changed"
    assert sorted(present - pinned) == [], "new names are not pinned"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in interface()), encoding="utf-8")
