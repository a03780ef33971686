"""Render a template as one self-contained page."""

import json
from functools import cache
from typing import Any

import jinja2
import pandas as pd

from fleetplan.data.outputs import formatting
from fleetplan.models.common.formatting import counted


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fleetplan.data.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(
        number=formatting.number,
        signed=formatting.signed,
        percent=formatting.percent,
        gap=formatting.gap_text,
        counted=counted,
        fewest_aircraft=formatting.fewest_aircraft,
    )
    return environment


def render_page(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(**context)


def packed(table: pd.DataFrame, digits: int = 3) -> Any:
    """A table in the compact form that page.js unpacks: its column names, and its rows as lists with null for NaN."""
    return json.loads(table.to_json(orient="split", index=False, double_precision=digits))


def records(table: pd.DataFrame) -> Any:
    """A table as a list of plain dicts with None for NaN, for a template to loop over."""
    return json.loads(table.to_json(orient="records"))
