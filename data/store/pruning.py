"""Removing cached results that are no longer used, and old nightly runs."""

import datetime
import re
import shutil
from pathlib import Path, PurePosixPath

from fleetplan.data.store.artifacts import ARTIFACTS, RECORDS, Store
from fleetplan.data.store.dated_runs import dated_runs
from fleetplan.data.store.latest import latest_name

_OURS = re.compile(r"([a-z]+-)?[0-9a-f]{64}\.(parquet|json|bytes)|[0-9a-f]{32}\.partial")


def prune_cache(store: Store, unused_for: datetime.timedelta, *, dry_run: bool = False) -> list[int]:
    """Remove the results that no run has used for so long, and return the size of each file removed."""
    cutoff = datetime.datetime.now(datetime.UTC) - unused_for
    files, _ = store.locate()
    records, artifacts = _own_files(store, RECORDS), _own_files(store, ARTIFACTS)
    # A young artifact with no record may belong to a stage that is running now.
    stale = {path: size for path, size in (records | artifacts).items() if _modified(store, path) < cutoff}
    kept = (store.listed(PurePosixPath(path).stem) or {} for path in records if path not in stale)
    needed = {file for record in kept for file in record.values()}
    doomed = {path: size for path, size in stale.items() if PurePosixPath(path).name not in needed}
    if not dry_run:
        for path in doomed:
            files.rm_file(path)
    return list(doomed.values())


def prune_runs(runs: Path, keep: int, *, dry_run: bool = False) -> list[Path]:
    """Remove all but the newest `keep` dated runs, never the one that `latest` names, and return those removed."""
    latest = latest_name(runs)
    doomed = [folder for folder in dated_runs(runs)[::-1][keep:] if folder.name != latest]
    if not dry_run:
        for folder in doomed:
            shutil.rmtree(folder)
    return doomed


def _own_files(store: Store, folder: str) -> dict[str, int]:
    files, path = store.locate(folder)
    entries = files.ls(path, detail=True) if files.exists(path) else []
    return {entry["name"]: entry["size"] for entry in entries if _OURS.fullmatch(PurePosixPath(entry["name"]).name)}


def _modified(store: Store, path: str) -> datetime.datetime:
    modified: datetime.datetime = store.locate()[0].modified(path)
    return modified if modified.tzinfo else modified.replace(tzinfo=datetime.UTC)
