"""The names of the stages, in order. The command line reads them without loading Prefect."""

from typing import Literal, get_args

StageName = Literal[
    "ingest", "itineraries", "unconstrain", "network", "hubs", "solve", "odfam", "routing", "simulate", "report"
]
STAGE_NAMES: tuple[StageName, ...] = get_args(StageName)
