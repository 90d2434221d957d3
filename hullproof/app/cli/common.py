"""What all commands share: their options, their output streams and their exit status."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

FAILS, BAD_INPUT, OTHER = 1, 2, 3

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A case file, or the name of a built-in case.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY.PATH=VALUE", help="Change one value of the case; repeatable."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="The folder for results.")]
Seed = Annotated[
    int, typer.Option("--seed", min=0, help="Seeds the searches that use random numbers.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", min=1, help="Processes to use; by default one a core, up to 4."),
]
Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback on errors.")]


def console(*, stderr: bool = False) -> Console:
    """Users' text is printed as it is, never read as markup. Output to a file or a pipe is not wrapped narrowly."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr, markup=False, emoji=False, highlight=False, width=None if terminal else 160
    )


def say(message: str) -> None:
    """Progress and warnings go to standard error."""
    print(message, file=sys.stderr, flush=True)


def print_json(data: Any) -> None:
    from hullproof.app.results.files import to_json

    print(to_json(data))


def results_folder(out: Path | None, source: str) -> Path:
    return out or Path("results") / Path(source).stem


@contextmanager
def reporting_errors(debug: bool) -> Iterator[None]:
    """Turn an error into a message and an exit status."""
    from hullproof.cases.errors import CaseError
    from hullproof.fem.errors import ModelError

    try:
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except (Exception, KeyboardInterrupt) as error:
        if debug:
            import traceback

            traceback.print_exc()
        if isinstance(error, CaseError | ModelError):
            say(f"error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            say(
                f"error: the results cannot be written: {error.strerror}. Earlier results are as they were."
            )
            raise typer.Exit(OTHER) from None
        cause = (
            "interrupted"
            if isinstance(error, KeyboardInterrupt)
            else f"{type(error).__name__}: {error}"
        )
        say(f"error: {cause}" + ("" if debug else " (--debug shows where)"))
        raise typer.Exit(OTHER) from None
