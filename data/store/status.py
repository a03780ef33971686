"""status.json, beside `latest`: how the last night ended, for a person or a monitor."""

import datetime
import json
from pathlib import Path
from typing import Literal

from fleetplan.data.store.dated_runs import changing
from fleetplan.data.store.latest import latest_name, unfinished_path

STATUS_FILE = "status.json"
Status = Literal["succeeded", "held", "accepted", "failed", "crashed", "cancelled"]


def write_status(runs: Path, status: Status, message: str, folder: Path | None, flow_run: str | None) -> None:
    with changing(runs):
        content = {
            "status": status,
            "ended": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
            "message": message,
            "folder": folder and folder.name,
            "latest": latest_name(runs),
            "flow_run": flow_run,
        }
        new = unfinished_path(runs)
        new.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
        new.replace(runs / STATUS_FILE)


def has_status_of(runs: Path, flow_run: str) -> bool:
    try:
        return bool(json.loads((runs / STATUS_FILE).read_bytes())["flow_run"] == flow_run)
    except (OSError, ValueError, KeyError, TypeError):
        return False
