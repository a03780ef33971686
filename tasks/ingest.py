"""The `ingest` stage: the user's files as clean tables, with every fault that needs no solver found."""

import functools
import hashlib
from collections.abc import Mapping
from pathlib import Path

from fleetplan.data.reading.files.sources import locate
from fleetplan.data.reading.findings import Findings
from fleetplan.data.reading.scenario import read_scenario, scenario_files
from fleetplan.data.reading.settings import read_settings
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.scenario import COLUMNS, Reading, Scenario
from fleetplan.models.settings import Settings
from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage

_IGNORED = groups.GROUPED - groups.READING - groups.SCHEDULE - groups.GOAL - groups.PENALTIES - {"purity_by"}
_ABOUT_MONEY = {
    "flights": ["current_fleet", "distance_km"],
    "fleets": [
        "cost_per_block_hour",
        "cost_per_departure",
        "cost_per_aircraft",
        "maintenance_minutes",
        "maintenance_interval_hours",
    ],
    "economics": ["cost", "revenue"],
    "stations": ["min_connection_minutes", "max_connection_minutes"],
}


def settings_of(path: Path, overrides: Mapping[str, object]) -> Settings:
    try:
        return read_settings(path, overrides)
    except InputError:
        read_scenario(path, overrides)  # reports the faults of the tables together with those of the settings
        raise


def source_digests(path: Path) -> list[tuple[str, str]]:
    """The content of the scenario's files, but for scenario.toml: each stage is keyed on the settings it reads."""
    digests = []
    for file in scenario_files(path):
        if file.name.lower() != "scenario.toml":
            try:
                with file.open("rb") as content:
                    digests.append((file.name, hashlib.file_digest(content, "sha256").hexdigest()))
            except OSError as error:
                raise InputError([InputFault(file.name, f"cannot be read: {error.strerror}")]) from None
    return sorted(digests)


def unused_sources(path: Path) -> list[Reading]:
    """The files and sheets that hold no table. They are not in the cached account, so a stray file costs no reading."""
    findings = Findings()
    locate(path, findings)
    return findings.readings


def check_unchanged(path: Path, digests: list[tuple[str, str]]) -> None:
    if changed := sorted({name for name, _ in set(digests) ^ set(source_digests(path))}):
        raise InputError(InputFault(name, "changed during the run", "Run again.") for name in changed)


def scenario_contents(scenario: Scenario) -> Contents:
    """The tables, and again as the group "schedule" without money, so that new fares or costs keep the network."""
    contents: Contents = {f"scenario.{name}": getattr(scenario, name) for name in COLUMNS if name != "bookings"}
    schedule = {name: getattr(scenario, name).drop(columns=columns) for name, columns in _ABOUT_MONEY.items()}
    schedule["economics"] = schedule["economics"].dropna(subset="allowed").reset_index(drop=True)
    contents["history.bookings"] = scenario.bookings
    return contents | {f"schedule.{name}": table for name, table in schedule.items()}


def _ingest(path: Path, digests: list[tuple[str, str]], inputs: Inputs) -> Contents:
    from fleetplan.models.stages.diagnosing import diagnose_before_solving

    asked = vars(Settings()) | vars(inputs.settings)  # the defaults mask what scenario.toml says of ignored settings
    scenario = read_scenario(path, asked)
    check_unchanged(path, digests)
    diagnose_before_solving(scenario)
    decided = {name for name, value in vars(scenario.settings).items() if value != asked[name]}
    unused = unused_sources(path)
    facts = {
        "warnings": list(scenario.warnings),
        "reading": [entry for entry in scenario.reading if entry not in unused],
        "settings": scenario.settings.model_dump(mode="json", include=decided),
        "rows": scenario.rows,
    }
    return scenario_contents(scenario) | {"reading.facts": facts}


def ingest_stage(path: Path, digests: list[tuple[str, str]]) -> Stage:
    compute = functools.partial(_ingest, path, digests)
    # A file that is not read still matters if its name is a misspelt table's, or a second one for the same table.
    findings = Findings()
    roles = {table: str(source) for table, source in locate(path, findings).items() if table != "settings"}
    layout = {"files": digests, "roles": roles, "findings": [findings.faults, findings.warnings]}
    return Stage("ingest", compute, ignores=_IGNORED, also_depends_on=layout)
