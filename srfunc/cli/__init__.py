"""The command line. Each command's file holds only parsing and presentation, and imports its work when it runs."""

from __future__ import annotations

import importlib
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import srfunc

# Each is a module, or a folder with a module `command`. That has a function `command`, or a Typer `app`.
_COMMANDS = (
    "list",
    "info",
    "compare",
    "rank",
    "fit",
    "atom",
    "tune",
    "check",
    "new-plugin",
    "run",
    "overlay",
    "export",
    "kernel",
    "gas",
    "reference",
    "reproduce",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"srfunc {srfunc.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Short-range exchange-correlation functionals and kernels for range-separated DFT, in hartree atomic units."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name in _COMMANDS:
        module = importlib.import_module(f"srfunc.cli.{name.replace('-', '_')}")
        if hasattr(module, "__path__"):
            module = importlib.import_module(f"{module.__name__}.command")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name, context_settings=getattr(module, "CONTEXT", None))(module.command)
    return app


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. A user's mistake is one message and the status 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # μ must not crash a console without Greek
    with warnings.catch_warnings():
        warnings.simplefilter("default", srfunc.SrfuncWarning)
        warnings.showwarning = _show_warning
        try:
            build_app()(arguments, prog_name="srfunc")
        except BrokenPipeError:  # the reader has left, as `head` does
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(1) from None
        except (srfunc.SrfuncError, OSError) as error:
            print(f"Error: {error}", file=sys.stderr)
            raise SystemExit(2) from None
