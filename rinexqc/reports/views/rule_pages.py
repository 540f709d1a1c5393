"""The rules, explained from their docstrings: in the terminal, and as `docs/rules.md`."""

from itertools import groupby
from typing import TextIO

from rinexqc.common.vocabulary import Profile
from rinexqc.reports.screen_text import ScreenText
from rinexqc.rulebook.rule import Rule


def _severities(rule: Rule) -> str:
    if rule.on_request:
        return f"in no profile; a {rule.on_request} with `--select {rule.name}`"
    return ", ".join(f"{profile}: {rule.severities.get(profile, 'off')}" for profile in Profile)


def write_rules(stream: TextIO, rules: list[Rule]) -> None:
    out = ScreenText(stream)
    if len(rules) > 1:
        width = max(len(rule.name) for rule in rules)
        out.line((f"{'Rule':{width}}  {'igs':8} {'rinex':8} What it finds", "bold"))
        for rule in rules:
            igs, rinex = (rule.severities.get(profile, "-") for profile in Profile)
            summary = rule.summary + (" Runs only if selected." if rule.on_request else "")
            out.paragraph(summary, f"{rule.name:{width}}  {igs:8} {rinex:8} ")
        return
    (rule,) = rules
    out.line((rule.name, "bold"), (f"  ({_severities(rule)})", "dim"))
    out.paragraph(rule.summary)
    for title, text in (("Why", rule.reason), ("Mend", rule.mend), ("Source", rule.source)):
        out.paragraph(text, (f"  {title:8}", "dim"))


def rules_markdown(rules: list[Rule]) -> str:
    parts = [
        "# Rules",
        "Generated from the rules' docstrings by `make generated`. "
        "`rinexqc rules NAME` prints the same text.",
    ]
    for family, members in groupby(rules, key=lambda rule: rule.name.partition("/")[0]):
        parts.append(f"## {family}")
        parts += [
            f"### {rule.name}\n\n{rule.summary} {rule.reason}\n\n"
            f"- Severity: {_severities(rule)}\n- Mend: {rule.mend}\n- Source: {rule.source}"
            for rule in members
        ]
    return "\n\n".join(parts) + "\n"
