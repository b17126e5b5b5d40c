"""The `stfdb` command. Each command imports what it needs when it runs, so that a query starts quickly."""

import atexit
import gc
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from ..version import __version__
from . import deriving, exploring, fetching, loading, querying, reproducing, showing, simulating

_INTERRUPTED = 130
_ALLOCATIONS_BETWEEN_COLLECTIONS = 1_000_000  # importing and reading make many objects and little garbage

app = typer.Typer(
    name="stfdb",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog='Example: stfdb build && stfdb sql "FROM events ORDER BY mw DESC LIMIT 5"',
)
for module in (loading, fetching, deriving, simulating, querying, showing, reproducing, exploring):
    app.add_typer(module.commands)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"stfdb {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    warehouse: Annotated[Path | None, typer.Option(metavar="DIR", help="As after any command.")] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A warehouse of earthquake source time functions (STFs), their subevents and rupture simulations."""
    if warehouse:
        os.environ["STFDB_WAREHOUSE"] = str(warehouse)


def main() -> None:
    """Run the command line. An error that a user can mend is one message, without a traceback."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own workers fill the cores
    warnings.showwarning = _show_warning
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        app(prog_name="stfdb")
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            _leave_interrupted()
        raise
    except Exception as error:
        if isinstance(error.__cause__, KeyboardInterrupt) or "Query interrupted" in str(error):
            _leave_interrupted()
        if isinstance(error, OSError):
            sys.exit(f"Error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}.")
        # Every error class of ours carries a message that is written for users.
        if type(error).__module__.startswith("stfdb."):
            sys.exit(f"Error: {error}")
        raise
    finally:
        atexit.register(gc.freeze)  # spares a last collection of everything that the libraries made


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def _leave_interrupted() -> None:
    print("Interrupted. Run the command again to go on from the finished work.", file=sys.stderr, flush=True)
    os._exit(_INTERRUPTED)  # a normal exit would wait for the workers' threads
