"""In the terminal: what `fix` changed, and what it left."""

from typing import TextIO

from rinexqc.common.wording import counted
from rinexqc.mending.model import Fix
from rinexqc.reports.phrases import without_notes
from rinexqc.reports.screen_text import ScreenText


def write_fix(stream: TextIO, fix: Fix, dry_run: bool, headed: bool) -> None:
    out = ScreenText(stream)
    if headed:
        out.line((fix.source + (f" -> {fix.target}" if fix.target else ""), "bold"))
    for line in fix.diff:
        out.line((line, {"+": "green", "-": "red"}.get(line[0], "cyan")))
    for finding in fix.mended:
        lead = f"{'would mend' if dry_run else 'mended'}[{finding.rule}]: "
        out.paragraph(finding.message, (lead, "bold green"), hang=4)
    left = without_notes(fix.left)
    for finding in left:
        out.paragraph(
            f"{finding.message}. {finding.help}", (f"left[{finding.rule}]: ", "yellow"), hang=4
        )
    for remark in fix.remarks:
        out.paragraph(remark, style="yellow")
    if fix.refusal:
        out.paragraph(f"It would not be written: {fix.refusal}.", style="yellow")
    mended = f"{counted(len(fix.mended), 'finding')} {'would be ' * dry_run}mended"
    done = mended if fix.diff else "Nothing to mend"
    unwritten = " Nothing was written." * dry_run
    out.paragraph(f"{done}; errors and warnings left: {len(left)}.{unwritten}", style="bold")
    if headed:
        out.line()
