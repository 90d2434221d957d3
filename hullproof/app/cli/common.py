"""What all commands share: their options, their output streams and their exit status."""

import errno
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from rich.console import Console

# The exit status, beside 0 for a pass.
FAILS = 1  # the design fails, or nothing is feasible
BAD_INPUT = 2
OTHER = 3

_PIPED_WIDTH = 160  # columns, where no terminal gives its own
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # a full disk, a quota, or a limit on a file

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
FinalOnly = Annotated[
    bool,
    typer.Option("--final-only", help="Quicker: skip the mended design and the rule optimum."),
]
Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback on errors.")]


def console(*, stderr: bool = False) -> Console:
    """Return a console that prints users' text as it is, and never reads it as markup.

    Output to a file or a pipe is not wrapped narrowly.
    """
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _PIPED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(message: str) -> None:
    """Print progress or a warning, on standard error."""
    print(message, file=sys.stderr, flush=True)


def say_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        say(f"warning: {message}")


def say_written(folder: Path, files: Sequence[Path]) -> None:
    say(f"Wrote to {folder}: {', '.join(path.name for path in files)}")


def print_json(data: Any) -> None:
    from hullproof.app.results.files import to_json

    print(to_json(data))


def results_folder(out: Path | None, source: str) -> Path:
    """Return the folder of `--out`, or else one under results/ that is named after the case."""
    return out or Path("results") / Path(source).stem


@contextmanager
def collecting_warnings(action: Literal["default", "always"] = "default") -> Iterator[list[str]]:
    """Yield a list that, once the block has ended, holds the text of each warning issued in it.

    By "default" a repeated warning is listed once, and by "always" each time.
    """
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action, UserWarning)
        yield messages
    messages += [str(warning.message) for warning in caught]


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
            traceback.print_exc()
        if isinstance(error, CaseError | ModelError):
            say(f"error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        say(f"error: {_describe_failure(error, debug)}")
        raise typer.Exit(OTHER) from None


def _describe_failure(error: BaseException, debug: bool) -> str:
    """Return the message for an error that is no fault of the input."""
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return f"the results cannot be written: {error.strerror}. Earlier results are as they were."
    hint = "" if debug else " (--debug shows where)"
    if isinstance(error, KeyboardInterrupt):
        return f"interrupted{hint}"
    return f"{type(error).__name__}: {error}{hint}"
