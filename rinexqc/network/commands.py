"""The `convert` commands that the report advises, kept short by folders and globs."""

import glob
import os
import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from rinexqc.common.vocabulary import Convention
from rinexqc.engine.targets import STANDARD_INPUT, Target, holds_something_else

LINE_COLUMNS = 96
_OUTPUT_FOLDERS = {convention.value for convention in Convention}


def output_subfolders(paths: Iterable[str]) -> dict[str, Path]:
    """An output takes its input's name, so folders that share a name stay apart among them."""
    inputs = {
        path: Path(os.path.normpath(Path(path).absolute()))
        for path in paths
        if path != STANDARD_INPUT
    }
    names = Counter(file.name.lower() for file in inputs.values())  # some systems ignore case
    folders = {file.parent for file in inputs.values() if names[file.name.lower()] > 1}
    if len(folders) < 2:
        return {}
    root = Path(os.path.commonpath(folders))
    return {
        path: file.parent.relative_to(root)
        for path, file in inputs.items()
        if file.parent in folders
    }


def convert_commands(
    options_by_path: dict[str, str],
    to: str,
    columns: float,
    subfolders: dict[str, Path] | None = None,
) -> list[str]:
    """Commands that take exactly these files. Only one with a single input exceeds `columns`."""
    paths_by_end: dict[str, list[str]] = {}
    for path, options in options_by_path.items():
        if path != STANDARD_INPUT:
            out = shlex.quote(f"{Path(to, (subfolders or {}).get(path, '')).as_posix()}/")
            paths_by_end.setdefault(f" {out} --to {to}{options}", []).append(path)
    commands = []
    for end, paths in paths_by_end.items():
        start = "rinexqc convert"
        line = start
        for argument in _arguments(paths):
            word = " " + shlex.quote(f"./{argument}" if argument.startswith("-") else argument)
            if line != start and len(line + word + end) > columns:
                commands.append(line + end)
                line = start
            line += word
        commands.append(line + end)
    return commands


def _arguments(paths: list[str]) -> Iterator[str]:
    names_by_folder: dict[Path, set[str]] = {}
    for path in map(Path, paths):
        names_by_folder.setdefault(path.parent, set()).add(path.name)
    whole = _whole_folders(names_by_folder)
    yield from (str(folder) for folder in sorted(whole) if folder.parent not in whole)
    for folder, names in names_by_folder.items():
        if folder not in whole:
            yield from _within(folder, names)


def _whole_folders(names_by_folder: dict[Path, set[str]]) -> set[Path]:
    """The folders in which `convert` would find these files and no others."""
    whole: set[Path] = set()

    def is_covered(entry: Path) -> bool:
        if entry.is_dir():
            return entry in whole and not entry.is_symlink()
        is_wanted = entry.name in names_by_folder.get(entry.parent, ())
        return is_wanted or (entry.is_file() and holds_something_else(Target(str(entry), False)))

    folders = {above for folder in names_by_folder for above in (folder, *folder.parents)}
    for folder in sorted(folders, key=lambda folder: -len(folder.parts)):
        would_hold_outputs = Path.cwd().is_relative_to(folder.resolve())
        branches = sum(other.parent == folder for other in whole)
        if would_hold_outputs or (folder not in names_by_folder and branches < 2):
            continue
        try:
            if all(map(is_covered, folder.iterdir())):
                whole.add(folder)
        except OSError:
            continue
    return whole


def _within(folder: Path, names: set[str]) -> list[str]:
    try:
        others = ({entry.name for entry in folder.iterdir()} | _OUTPUT_FOLDERS) - names
    except OSError:
        return [str(folder / name) for name in sorted(names)]
    return list(_globs(folder, sorted(names), others, 0))


def _globs(folder: Path, names: list[str], others: set[str], at: int) -> Iterator[str]:
    """Patterns that match `names` and none of `others`. All begin with the same `at` letters."""
    if len(names) == 1:
        yield str(folder / names[0])
        return
    by_letter: dict[str, list[str]] = {}
    for name in names:
        by_letter.setdefault(name[at : at + 1], []).append(name)
    taken = {other[at : at + 1].lower() for other in others}  # some systems ignore case
    free = [letter for letter in by_letter if letter.isalnum() and letter.lower() not in taken]
    if sum(len(by_letter[letter]) for letter in free) > 1:
        letters = free[0] if len(free) == 1 else f"[{''.join(free)}]"
        start = os.path.join(*folder.parts, names[0][:at])  # noqa: PTH118 - keeps a last slash
        yield f"{glob.escape(start)}{letters}*"
        by_letter = {letter: some for letter, some in by_letter.items() if letter not in free}
    for letter, some in by_letter.items():
        rivals = {other for other in others if other[at : at + 1].lower() == letter.lower()}
        yield from _globs(folder, some, rivals, at + 1)
