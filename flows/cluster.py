"""A Dask cluster for a sweep."""

import logging
from typing import Any

from prefect_dask.task_runners import DaskTaskRunner


def dask_runner(workers: int | None, address: str | None) -> Any:
    """The cluster at `address`, or else a local one. A worker gets one thread, as Pyomo deadlocks on two."""
    if address:
        return DaskTaskRunner(address=address)
    local = {
        "n_workers": workers,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},  # its status pages, on loopback
        "memory_limit": None,
        "silence_logs": logging.CRITICAL,
    }
    return DaskTaskRunner(cluster_kwargs=local)
