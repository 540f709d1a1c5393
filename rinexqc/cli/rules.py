"""`rinexqc rules`."""

import sys
from typing import Annotated

from typer import Argument


def rules(
    name: Annotated[str, Argument(metavar="[NAME]", help="A rule, a family or a pattern.")] = "*",
) -> int:
    """Explain one rule, or list the rules."""
    from rinexqc.reports.rule_pages import write_rules
    from rinexqc.rules.registry import rules_named

    write_rules(sys.stdout, rules_named(name))
    return 0
