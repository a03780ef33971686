"""scenario.toml and the caller's overrides, as validated settings."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.settings import Settings


def read_settings(path: Path, overrides: Mapping[str, object] = {}) -> Settings:
    file = (path if path.is_dir() else path.parent) / "scenario.toml"
    try:
        given = tomllib.loads(file.read_text()) if file.exists() else {}
        return Settings.model_validate({**given, **overrides})
    except (ValidationError, tomllib.TOMLDecodeError) as error:
        raise InputError([InputFault(file.name, str(error))]) from None
