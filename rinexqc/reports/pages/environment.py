"""The Jinja2 environment of every page."""

import base64
import hashlib
from collections.abc import Iterator
from functools import cache

import jinja2
from markupsafe import Markup

from rinexqc.common.resources import data_folder
from rinexqc.common.version import VERSION
from rinexqc.common.wording import counted, visible
from rinexqc.reports.phrases import settings


def asset(*names: str) -> dict[str, Markup]:
    """Style sheets or scripts to embed, with the hash by which the page's policy admits them."""
    text = "".join((data_folder("templates") / name).read_text(encoding="utf-8") for name in names)
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    return {"text": Markup(text), "hash": Markup(f"'sha256-{digest}'")}


def _printable(value: object) -> object:
    return visible(value) if type(value) is str else value


@cache
def environment() -> jinja2.Environment:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_folder("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    pages.globals.update(style=asset("style.css"), script=asset("tables.js"), version=VERSION)
    pages.globals["settings"] = settings
    pages.filters["counted"] = counted
    return pages


def render(template: str, **context: object) -> Iterator[str]:
    return environment().get_template(template).generate(context)
