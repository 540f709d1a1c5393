"""Every rule, found by looking through this package's modules."""

import importlib
import pkgutil
from fnmatch import fnmatchcase
from functools import cache
from graphlib import TopologicalSorter

import rinexqc.rules
from rinexqc.common.errors import UsageError, unknown_name
from rinexqc.rulebook.rule import Rule


@cache
def all_rules() -> dict[str, Rule]:
    """Rules by name, in alphabetical order."""
    rules: dict[str, Rule] = {}
    for module in pkgutil.iter_modules(rinexqc.rules.__path__, "rinexqc.rules."):
        members = vars(importlib.import_module(module.name)).values()
        rules |= {member.name: member for member in members if isinstance(member, Rule)}
    causes = {
        rule.name: {name for cause in rule.explained_by for name in cause.rules}
        for rule in rules.values()
    }
    for name, others in causes.items():
        if unknown := others - set(rules):
            raise LookupError(f"{name} gives way to {unknown}, which is no rule")
    TopologicalSorter(causes).prepare()  # raises if rules could explain each other away
    return dict(sorted(rules.items()))


def rules_named(selector: str) -> list[Rule]:
    """The rules meant by a name, a family such as 'receiver', or a shell pattern."""
    wanted = selector.strip().lower().rstrip("/")
    rules = [
        rule
        for name, rule in all_rules().items()
        if fnmatchcase(name, wanted) or name.partition("/")[0] == wanted
    ]
    if not rules:
        families = {name.partition("/")[0] for name in all_rules()}
        raise UsageError(unknown_name("rule", selector, [*all_rules(), *sorted(families)]))
    return rules
