"""`rinexqc rules`."""

import sys
from typing import Annotated

from typer import Argument


def rules(
    name: Annotated[str, Argument(metavar="[NAME]", help="A rule, a family or a pattern.")] = "*",
) -> int:
    """Explain one rule, or list the rules."""
    from rinexqc.engine.registry import rules_named
    from rinexqc.reports.views.rule_pages import write_rules

    write_rules(sys.stdout, rules_named(name))
    return 0
