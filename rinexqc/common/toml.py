"""TOML files that users write, read into pydantic models with one-line errors."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from rinexqc.common.encoding import decode_text
from rinexqc.common.errors import UsageError, unknown_name


class StrictModel(BaseModel):
    """A table in which an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    """Parse a TOML file in any usual encoding."""
    try:
        return tomllib.loads(decode_text(path.read_bytes()))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: not valid TOML: {error}") from None


def validated(model: type[Model], table: object, origin: Path) -> Model:
    """Build `model` from a parsed table, or name the first thing that is wrong with it."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # A misspelt key also makes the right one "missing"; the misspelling is the cause.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        keys = [str(key) for key in first["loc"]]
        if first["type"] == "extra_forbidden":
            cause = unknown_name("key", keys.pop(), _keys_within(model))
        else:
            cause = first["msg"].removeprefix("Value error, ")
        place = f"{'.'.join(keys)}: " if keys else ""
        raise UsageError(f"{origin}: {place}{cause}") from None


def _keys_within(annotation: Any) -> Iterator[str]:
    for argument in get_args(annotation):
        yield from _keys_within(argument)
    for name, field in getattr(annotation, "model_fields", {}).items():
        yield field.alias or name
        yield from _keys_within(field.annotation)
