"""Settings that say how the input files are to be read."""

import datetime

from pydantic import BaseModel, ConfigDict, Field


class ReadingSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    date: datetime.date | None = Field(None, description="The day to plan, or the first day of the week to plan.")
