"""What a stage is, and its inputs: the very things that its cache key is made of, and no others."""

import dataclasses
import json
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from fleetplan.data.store.artifacts import Artifacts, Content, Store, digest
from fleetplan.data.store.memory import MemoryStore
from fleetplan.models.scenario import COLUMNS, FLEET_LISTS, Scenario, clean_table
from fleetplan.models.settings import Settings
from fleetplan.models.solution import Progress
from fleetplan.tasks.code_version import code_version

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Contents = dict[str, Content]  # by artifact name, "group.member"
# From a stage's name and time limit to a context that gives the function to report progress to, if there is one.
Watch = Callable[[str, float], AbstractContextManager[Callable[[Progress], None] | None]]
Record = TypeVar("Record", bound="DataclassInstance")


@dataclass(frozen=True)
class Stage:
    name: str
    compute: Callable[["Inputs"], Contents]
    reads: tuple[str, ...] = ()  # artifacts of earlier stages: a whole group, or "group.member"
    ignores: frozenset[str] = frozenset()  # settings
    also_depends_on: Mapping[str, object] = field(default_factory=dict)  # what `compute` has by other ways, as JSON

    def inputs(self, store: Store | MemoryStore, artifacts: Artifacts, settings: Settings) -> "Inputs":
        read = {name: file for name, file in artifacts.items() if {name, name.partition(".")[0]} & set(self.reads)}
        return Inputs(store, read, _without(settings, self.ignores))

    def cache_key(self, inputs: "Inputs") -> str:
        parts = [code_version(self.name), inputs.artifacts, vars(inputs.settings), dict(self.also_depends_on)]
        return f"{self.name}-{digest(json.dumps(parts, sort_keys=True, default=str).encode())}"


def _without(settings: Settings, ignored: frozenset[str]) -> Settings:
    """A copy on which reading an ignored setting raises AttributeError, rather than give a stale result one day."""
    narrowed = settings.model_copy()
    for name in ignored:
        del vars(narrowed)[name]
    return narrowed


@dataclass(frozen=True)
class Inputs:
    store: Store | MemoryStore
    artifacts: Artifacts
    settings: Settings
    watch: Watch = lambda *_: nullcontext()

    def table(self, name: str) -> pd.DataFrame:
        return self.store.read_table(self.artifacts[name])

    def optional_table(self, name: str) -> pd.DataFrame | None:
        return self.table(name) if name in self.artifacts else None

    def facts(self, name: str) -> dict[str, Any]:
        return self.store.read_facts(self.artifacts[name])

    def members(self, group: str) -> Artifacts:
        prefix = f"{group}."
        return {name.removeprefix(prefix): file for name, file in self.artifacts.items() if name.startswith(prefix)}

    def scenario(self, group: str = "scenario") -> Scenario:
        """The scenario whose tables are in `group`. Those that the stage does not read are empty."""
        tables = {name: clean_table(name) for name in COLUMNS}
        tables |= {name: self.store.read_table(file) for name, file in self.members(group).items()}
        for column in FLEET_LISTS:  # Parquet gives arrays
            tables["stations"][column] = tables["stations"][column].astype(object).map(list)
        return Scenario(**tables, settings=self.settings, warnings=(), reading=())

    def record(self, group: str, kind: type[Record]) -> Record:
        """The reverse of `contents_of`."""
        members = self.members(group)
        facts = self.store.read_facts(members.pop("facts"))
        tables = {name: self.store.read_table(file) for name, file in members.items()}
        return kind(**tables, **{name: tuple(fact) if isinstance(fact, list) else fact for name, fact in facts.items()})


def contents_of(group: str, record: "DataclassInstance") -> Contents:
    """A model's result as artifacts: one for each of its tables, and one for its other fields."""
    values = {member.name: getattr(record, member.name) for member in dataclasses.fields(record)}
    tables: Contents = {f"{group}.{name}": value for name, value in values.items() if isinstance(value, pd.DataFrame)}
    return tables | {f"{group}.facts": {name: v for name, v in values.items() if not isinstance(v, pd.DataFrame)}}
