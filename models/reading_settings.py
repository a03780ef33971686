"""Settings that say how the input files are to be read."""

import datetime
import tomllib
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

TableName = Literal[
    "flights",
    "fleets",
    "products",
    "bookings",
    "economics",
    "stations",
    "markets",
    "fare_classes",
    "plan",
    "routing",
    "capacities",
]


class ReadingSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    date: datetime.date | None = Field(None, description="The day to plan, or the first day of the week to plan.")
    carrier: str | None = Field(
        None, description="The airlines to take from the schedule, separated by commas (default: all)."
    )
    wet_leases: bool = Field(False, description="Keep the legs that a partner flies under the airline's code.")
    plan_cargo: bool = Field(False, description="Assign fleets to cargo and mail legs too.")
    time_mode: Literal["local", "utc"] | None = Field(
        None, description="A flights table's times are local at real airports, or all on one clock."
    )
    ssim_time_mode: Literal["local", "utc"] | None = Field(
        None, description="The clock of SSIM legs that have no carrier record to state it."
    )
    encoding: str | None = Field(None, description="The code page of text files that are not Unicode, such as cp1250.")
    decimal_mark: Literal["point", "comma"] | None = Field(
        None, description="How to read 1.234 and 1,234 where the file does not settle it."
    )
    date_order: Literal["day-first", "month-first"] | None = Field(
        None, description="How to read 01/02/2024 where the file does not settle it."
    )
    columns: dict[TableName, dict[str, str]] | None = Field(
        None, description='For each table, what the names in its header mean, as TOML: flights.Von = "origin".'
    )

    @field_validator("columns", mode="before")
    @classmethod
    def _columns_from_text(cls, columns: object) -> object:
        """A flag, or a cell of the settings sheet, can only give text: the lines of scenario.toml, or their content."""
        if not isinstance(columns, str):
            return columns
        try:
            tables = tomllib.loads(columns)
        except tomllib.TOMLDecodeError:
            raise ValueError('It should be TOML, such as flights = {Von = "origin", Nach = "destination"}') from None
        return tables["columns"] if list(tables) == ["columns"] else tables

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("It should be an encoding that Python knows, such as cp1250") from None
        return name
