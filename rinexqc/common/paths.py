"""Paths that no shell has seen: those in a configuration file, or given to a function."""

import os


def at_home(path: str | os.PathLike[str]) -> str:
    """Expand a leading `~` or `~user`. An unknown user is left, and so is named as missing."""
    return os.path.expanduser(path)  # noqa: PTH111  # Path.expanduser raises for that user
