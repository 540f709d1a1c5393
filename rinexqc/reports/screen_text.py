"""Styled, wrapped text for a terminal. Nothing printed here is ever read as markup."""

import copy
import os
import shutil
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TextIO

from rinexqc.common.wording import inert_in_logs, visible

if TYPE_CHECKING:
    from rich.console import Console

_PIPE_COLUMNS = 100
Cell = str | tuple[str, str]  # text, or text and style


class ScreenText:
    """Colour and width follow the stream, `NO_COLOR` and `COLUMNS`."""

    def __init__(self, stream: TextIO) -> None:
        self._write: Callable[[str], object] = stream.write
        self._console: Console | None = None  # a pipe is not worth the time of importing rich
        is_terminal = stream.isatty()
        wants_colour = is_terminal or os.environ.get("FORCE_COLOR")
        if wants_colour and not os.environ.get("NO_COLOR"):
            from rich.console import Console as RichConsole

            self._console = RichConsole(file=stream, soft_wrap=True, highlight=False, markup=False)
        is_sized = is_terminal or os.environ.get("COLUMNS")
        self.width = (
            min(max(shutil.get_terminal_size().columns, 30), 140) if is_sized else _PIPE_COLUMNS
        )

    def diverted(self, write: Callable[[str], object]) -> "ScreenText":
        """The same colours and width, for text that reaches the stream later."""
        other = copy.copy(self)
        other._write = write
        return other

    def line(self, *cells: Cell) -> None:
        """One line, as it is."""
        parts = [(cell, "") if isinstance(cell, str) else cell for cell in cells]
        if self._console is None:
            self._write(inert_in_logs(visible("".join(text for text, _ in parts))).rstrip() + "\n")
            return
        from rich.text import Text

        # Captured, so that a closed pipe is ours to handle and not rich's.
        with self._console.capture() as rendered:
            self._console.print(Text.assemble(*((visible(text), style) for text, style in parts)))
        self._write(inert_in_logs(rendered.get()))

    def paragraph(
        self, text: str, lead: Cell = "", style: str = "", hang: int | None = None
    ) -> None:
        """Wrapped text after `lead`. Later lines are indented by `hang`, or as far as the lead."""
        lead_width = len(lead if isinstance(lead, str) else lead[0])
        hang = lead_width if hang is None else hang
        if lead_width > self.width - 16:
            self.line(lead)
            lead = " " * (hang := min(hang, 4))
            lead_width = hang
        first, *rest = textwrap.wrap(
            visible(text),
            self.width,
            initial_indent=" " * lead_width,
            subsequent_indent=" " * hang,
            break_on_hyphens=False,
        ) or [""]
        self.line(lead, (first[lead_width:], style))
        for line in rest:
            self.line((line, style))

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[Cell]], indent: int = 0) -> None:
        """Columns of text. A title that starts with '>' aligns right; one with '<' may be cut.

        In a window that is still too narrow, columns are left out from the right.
        """
        cells = [[(c, "") if isinstance(c, str) else c for c in row] for row in rows]
        cells.insert(0, [(title.lstrip("<>"), "bold underline") for title in titles])
        widths = [max(len(row[at][0]) for row in cells) for at in range(len(titles))]
        shown = len(titles)
        while True:
            excess = indent + sum(widths[:shown]) + 2 * (shown - 1) - self.width
            elastic = next((at for at in range(shown) if titles[at].startswith("<")), None)
            if elastic is not None and (widths[elastic] - excess >= 24 or shown <= 2):
                widths[elastic] = max(widths[elastic] - max(excess, 0), 8)
                break
            if excess <= 0 or shown <= 2:
                break
            shown -= 1
        for row in cells:
            line: list[Cell] = [" " * indent]
            for title, width, (text, style) in zip(titles[:shown], widths, row, strict=False):
                text = text if len(text) <= width else "…" + text[1 - width :]
                padding = " " * (width - len(text))
                line += (
                    [padding, (text, style)] if title.startswith(">") else [(text, style), padding]
                )
                line.append("  ")
            self.line(*line[:-1])
