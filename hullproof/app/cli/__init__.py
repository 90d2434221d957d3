"""The command line.

Each command is one call into the public API, and imports what it needs only when it runs, so that
`--help` loads no heavy library.
"""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from hullproof.app.cli import exchange, importing, planing, strength, structure, studies, viewing

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (structure, viewing, exchange, importing, strength, studies, planing):
    app.add_typer(module.app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"hullproof {version('hullproof')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Size a boat's structure by the rules, verify it by finite elements, and mend what the
    analysis shows.

    Exit status: 0 passes; 1 the design fails or nothing is feasible; 2 bad input; 3 anything else.
    """


def main() -> None:
    """Run the command that the process's arguments name, and exit with its status."""
    # A name must not end a run on a console that lacks its letters.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="hullproof")
