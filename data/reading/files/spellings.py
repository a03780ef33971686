"""Which column a name in a header stands for."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fleetplan.data.reading.exports import EXPORTS
from fleetplan.data.reading.schemas import Schema

# Brackets that do not change what a column means. "Turn (hours)" would, so it matches nothing.
UNIT = r"min|mins|minutes|km|local|local time|lt|hh:?mm|iata|icao|usd|eur|gbp|chf|cad|aud|jpy|[$€£¥]|#"
_BRACKETED_UNIT = re.compile(rf"[(\[]\s*(?:{UNIT})\s*[)\]]")
_PER_FLEET = {
    "cost": ("cost {}", "{} cost", "operating cost {}", "{} operating cost", "cost of {}", "{}"),
    "revenue": ("revenue {}", "{} revenue"),
    "allowed": ("allowed {}", "{} allowed"),
}

Match = tuple[str, int]  # a column, and the name's rank among its names: 0 for the column's own


def simplified(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=flight) ?#", "number", text).replace("/block", "perblock"))


def fleet_columns(schema: Schema) -> dict[str, tuple[str, str]]:
    """Such as "cost A320", with its measure and its fleet. Fleets whose names differ only in punctuation have none."""
    alike = Counter(map(simplified, schema.fleets))
    fleets = [fleet for fleet in schema.fleets if simplified(fleet) and alike[simplified(fleet)] == 1]
    return {f"{measure} {fleet}": (measure, fleet) for fleet in fleets for measure in _PER_FLEET}


@functools.lru_cache(maxsize=64)
def spellings(schema: Schema) -> dict[str, Match]:
    per_fleet = {
        simplified(form.format(fleet)): (column, rank)
        for column, (measure, fleet) in fleet_columns(schema).items()
        for rank, form in enumerate(_PER_FLEET[measure])
    }
    return per_fleet | {
        simplified(name): (column, rank)
        for column, synonyms in schema.columns.items()
        for rank, name in reversed(list(enumerate([column, *synonyms.split()])))
    }


def match(name: str, schema: Schema) -> Match | None:
    known = spellings(schema)
    without_unit = _BRACKETED_UNIT.sub("", unicodedata.normalize("NFKC", name).casefold())
    return known.get(simplified(name)) or known.get(simplified(without_unit))


def as_exported(names: Sequence[str], schema: Schema) -> Schema:
    """The layout of the export whose header this is, or else `schema`."""
    present = set(map(simplified, names)) if schema.name == "flights" else set()
    for signature, export in EXPORTS.items():
        if present.issuperset(signature.replace("_", "").split()):
            return replace(export, fleets=schema.fleets) if schema.fleets else export
    return schema
