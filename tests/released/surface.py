"""What a program can rely on, one fact a line. `surface.txt` is that of the first release."""

import inspect
import json
import re
import tempfile
from pathlib import Path

from typer.testing import CliRunner

import rinexqc
from rinexqc.cli.main import build_app

EXAMPLE = str(Path(__file__).resolve().parents[2] / "examples/zxii213a.99o")
_KEYED_BY_DATA = ("signals", "satellites", "completeness", "verdicts", "claims")


def _printed(*arguments):
    return CliRunner().invoke(build_app(), arguments).stdout


def _keys(value, path):
    if isinstance(value, dict):
        for key, member in value.items():
            inner = f"{path}.{'*' if path.endswith(_KEYED_BY_DATA) else key}"
            yield inner
            yield from _keys(member, inner)
    elif isinstance(value, list):
        for member in value:
            yield from _keys(member, path)


def _commands():
    for name in re.findall(r"(?m)^  (\w+)  ", _printed("--help").partition("Commands:")[2]):
        options = _printed(name, "--help").partition("Options:")[2]
        for flags, value in re.findall(r"(?m)^  (-[\w-]+(?:, -[\w-]+)?) ?(\S*)", options):
            yield from (f"flag {name} {flag}" for flag in flags.split(", "))
            choices = re.findall(r"[\w-]+", value) if "|" in value else ()
            yield from (f"choice {name} {flags.split()[-1]} {choice}" for choice in choices)
    yield from (
        f"rule {word}" for word in _printed("rules").split() if "/" in word and word.islower()
    )


def _api():
    for name in rinexqc.__all__:
        yield f"api {name}"
        member = getattr(rinexqc, name)
        yield from (f"api {name}.{field}" for field in getattr(member, "model_fields", ()))
        if inspect.isfunction(member):
            for at, p in enumerate(inspect.signature(member).parameters.values()):
                place = at if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.name.lower()
                default = "" if p.default is p.empty else f"={p.default!r}"
                yield f"api {name}({p.name}{default}) {place}"
    yield from (f"api check(**{key})" for key in rinexqc.api.CheckOptions.__annotations__)


def _outputs():
    faulty = EXAMPLE.replace("zxii", "typo")
    for command, *arguments in (
        ("check", EXAMPLE, faulty),
        ("network", EXAMPLE, EXAMPLE.replace("zxii", "rogu")),
        ("receiver", "ROGUE SNR-8000"),
    ):
        yield from _keys(json.loads(_printed(command, *arguments, "-f", "json")), f"json {command}")
    columns = _printed("check", EXAMPLE, "-f", "csv").splitlines()[0].split(",")
    yield from (f"csv check {at} {column}" for at, column in enumerate(columns))
    with tempfile.TemporaryDirectory() as folder:
        for title, path in {"pass": EXAMPLE, "fail": faulty, "nothing": folder}.items():
            yield f"exit check {title} {CliRunner().invoke(build_app(), ['check', path]).exit_code}"


def surface():
    return sorted({*_commands(), *_api(), *_outputs()})
