"""Settings that say how the input files are to be read."""

import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator


class ReadingSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    date: datetime.date | None = Field(None, description="The day to plan, or the first day of the week to plan.")
    carrier: str | None = Field(
        None, description="The airlines to take from an SSIM or BTS file, separated by commas (default: all)."
    )
    wet_leases: bool = Field(False, description="Keep the SSIM legs that a partner flies under the airline's code.")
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

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("It should be an encoding that Python knows, such as cp1250") from None
        return name
