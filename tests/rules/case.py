"""A rule's test: an input that fires it and nothing else, and a near miss that is silent."""

from dataclasses import dataclass, field


@dataclass
class Case:
    rule: str
    severity: str
    bad: str | bytes
    at: tuple | None  # (a text in the line or a line of the data, the column)
    says: str  # part of the message or the help
    near_miss: str | bytes
    also: tuple = ()  # findings with another cause, in either input
    name: str | None = None
    near_miss_name: str | None = None
    options: dict = field(default_factory=dict)
    files: dict = field(default_factory=dict)  # that the options refer to
