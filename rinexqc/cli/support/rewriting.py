"""What `fix` and `convert` share: from IN... and OUT to one output for each input."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.wording import counted, visible
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import (
    STANDARD_INPUT,
    find_targets,
    holds_something_else,
    nothing_to_check,
)


class Rewriting:
    """The inputs of one command, and the names that their outputs may take."""

    def __init__(self, sources: list[str], out: str | None, to_folder: bool = False) -> None:
        found = find_targets(sources)
        self.paths = [target.path for target in found if not holds_something_else(target)]
        if not self.paths:
            raise nothing_to_check(len(found))
        if others := len(found) - len(self.paths):
            print(f"{counted(others, 'other file')} passed over", file=sys.stderr)
        self.refused = 0
        self._out = out
        self._taken = {
            Path(path).resolve(): "is an input, which is never changed" for path in self.paths
        }
        is_one_file = len(found) == 1 and found[0].named and not to_folder
        self._is_folder = out is not None and (
            not is_one_file or out.endswith(("/", os.sep)) or Path(out).is_dir()
        )
        if out is not None and self._is_folder and Path(out).is_file():
            need = "--rename needs" if to_folder else "several inputs need"
            raise UsageError(f"{out} is a file, but {need} a folder as OUT, the last argument")

    def target(self, path: str, name: str | None = None) -> Path | None:
        """In a folder, an output takes `name`, or else that of its input."""
        if self._out is None:
            return None
        if self._is_folder and path == STANDARD_INPUT and not name:
            raise RefusalError("standard input has no name; give a file as OUT")
        return Path(self._out, name or Path(path).name) if self._is_folder else Path(self._out)

    def require_unclaimed(self, target: Path) -> None:
        if claim := self._taken.get(target.resolve()):
            raise RefusalError(f"{target} {claim}")

    def claim(self, target: Path, path: str) -> None:
        self._taken[target.resolve()] = f"is already the output of {path}"

    def run(
        self,
        rewrite: Callable[[str], None],
        done: str,
        note_unwritten: Callable[[str, str, int], None] = lambda path, cause, exit_code: None,
    ) -> int:
        """Go on after a file that cannot be done. Returns the exit code."""
        worst = 0
        for path in self.paths:
            try:
                rewrite(path)
                continue
            except RefusalError as refusal:
                cause, code = str(refusal), refusal.exit_code
            except UsageError as error:
                note_unwritten(path, str(error), error.exit_code)
                raise
            except BrokenPipeError:
                raise
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                cause, code = f"{place}{error.strerror or error}", 2
            sys.stdout.flush()
            print(visible(f"rinexqc: {path} was not {done}: {cause}"), file=sys.stderr)
            note_unwritten(path, cause, code)
            self.refused += 1
            worst = max(worst, code)
        return worst

    def summary(self, done: str = "written") -> str:
        return f"{counted(len(self.paths) - self.refused, 'file')} {done}, {self.refused:,} refused"


def name_settings(policy: Policy) -> None:
    """A configuration or data that were found, not named, must not change an output in silence."""
    if path := policy.run_info.configuration_file:
        print(visible(f"Configuration: {path}."), file=sys.stderr)
    if policy.data.downloads.kinds:
        print(f"Data: {policy.data.editions}.", file=sys.stderr)
