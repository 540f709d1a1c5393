"""Errors that are meant for the user, and so never show a traceback."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class RinexqcError(Exception):
    """Base of every error that rinexqc raises on purpose."""

    exit_code = 2


class UsageError(RinexqcError):
    """An argument, a configuration file or a reference file is wrong."""


class RefusalError(RinexqcError):
    """The request is well formed, but the input does not allow it."""

    exit_code = 1


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, and offer the nearest one."""
    nearest = difflib.get_close_matches(name.lower(), list(known), n=1, cutoff=0.4)
    return f"unknown {kind} '{name}'" + (f"; did you mean '{nearest[0]}'?" if nearest else "")


def replaces_input(output: Path) -> UsageError:
    return UsageError(f"{output}: an output must not replace what this run reads")
