"""Cells that stay text when a CSV file is opened in a spreadsheet."""

from rinexqc.common.wording import visible


def inert(value: object) -> object:
    """Put an apostrophe before text that would be taken for a formula."""
    if not isinstance(value, str):
        return value
    text = visible(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@", "::")) else text
