"""In the terminal: what `fix` changed, and what it left."""

from typing import TextIO

from rinexqc.common.vocabulary import Severity
from rinexqc.common.wording import counted
from rinexqc.mending.fix import Fix
from rinexqc.reports.screen_text import ScreenText


def write_fix(stream: TextIO, fix: Fix, dry_run: bool) -> None:
    out = ScreenText(stream)
    for line in fix.diff:
        out.line((line, {"+": "green", "-": "red"}.get(line[0], "cyan")))
    if dry_run and fix.diff:
        return
    for finding in fix.mended:
        out.paragraph(finding.message, (f"mended[{finding.rule}]: ", "bold green"), hang=4)
    left = [finding for finding in fix.left if finding.severity is not Severity.NOTE]
    for finding in left:
        out.paragraph(
            f"{finding.message}. {finding.help}", (f"left[{finding.rule}]: ", "yellow"), hang=4
        )
    done = f"{counted(len(fix.mended), 'finding')} mended" if fix.diff else "Nothing to mend"
    out.paragraph(f"{done}; errors and warnings left: {len(left)}.", style="bold")
