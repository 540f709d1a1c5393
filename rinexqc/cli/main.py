"""The `rinexqc` program: its commands, and how it ends."""

import functools
import gc
import io
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any

import typer

from rinexqc.cli.support.tuning import tune_process
from rinexqc.common.errors import RinexqcError
from rinexqc.common.version import VERSION
from rinexqc.common.wording import visible

_COMMANDS = (
    "check",
    "fix",
    "screen",
    "monitor",
    "convert",
    "network",
    "receiver",
    "biases",
    "update",
    "rules",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rinexqc {VERSION}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Check RINEX observation files, and say whether their GPS pseudoranges can be mixed.

    Exit codes: 0 all passed; 1 a file failed; 2 wrong usage, or rinexqc itself failed.
    """


def _ending_cleanly(command: Callable[..., int]) -> Callable[..., None]:
    """Turn a command's result into the exit code, and any error into one line."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            code = command(**arguments)
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = 141  # as if by SIGPIPE
        except KeyboardInterrupt:
            code = 130
        except RinexqcError as error:
            code = _complain(str(error), error.exit_code)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            code = _complain(f"{place}{error.strerror or error}")
        except Exception as error:
            if os.environ.get("RINEXQC_DEBUG"):
                raise
            code = _complain(f"internal error: {error!r}; set RINEXQC_DEBUG=1 for a traceback")
        raise typer.Exit(code)

    return run


def _complain(cause: str, code: int = 2) -> int:
    print(f"rinexqc: {visible(cause)}", file=sys.stderr)
    return code


def build_app(first_argument: str = "") -> typer.Typer:
    """Describing a command's options takes time, so only the one that is called gets them."""
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_program)
    for name in [first_argument] if first_argument in _COMMANDS else _COMMANDS:
        app.command()(_ending_cleanly(getattr(import_module(f"rinexqc.cli.{name}"), name)))
    return app


def main() -> None:
    tune_process()
    # Unwinding, unlike dying at once, ends child processes and removes half-written output.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        build_app("".join(sys.argv[1:2]))(prog_name="rinexqc")
    finally:
        gc.freeze()  # so that the interpreter does not search everything for garbage as it ends
