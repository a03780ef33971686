"""The server that the user's Prefect profile or settings files name, found before Prefect is imported."""

import os
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from fleetplan.models.errors import FleetplanError

_ASK_PREFECT = "from prefect.settings import get_current_settings as now; print(now().api.url or '')"


def use_own_profiles(prefect_home: Path) -> None:
    """Prefect looks for profiles in PREFECT_HOME, which fleetplan is about to move to `prefect_home`."""
    usual = Path(os.path.expanduser("~/.prefect/profiles.toml"))  # noqa: PTH111 (Path's raises with no home)
    if "PREFECT_HOME" not in os.environ and not (prefect_home / usual.name).exists() and os.access(usual, os.R_OK):
        os.environ.setdefault("PREFECT_PROFILES_PATH", str(usual))


def configured_api_url() -> str | None:
    """Prefect itself is asked, as it knows which file wins. That takes a second, so only if a file might name one."""
    profiles = os.environ.get("PREFECT_PROFILES_PATH") or Path(os.environ["PREFECT_HOME"], "profiles.toml")
    clues = {profiles: b"api_url", ".env": b"prefect_", "prefect.toml": b"url", "pyproject.toml": b"tool.prefect"}
    if not any(os.access(file, os.R_OK) and _mentions(Path(file), clue) for file, clue in clues.items()):
        return None
    asked = subprocess.run([sys.executable, "-P", "-c", _ASK_PREFECT], capture_output=True, text=True, check=False)
    if asked.returncode:
        cause = asked.stderr.strip().rpartition("\n")[2]
        raise FleetplanError(f"Prefect cannot read its profile or settings files: {cause}")
    return asked.stdout.strip() or None


def is_idle_local_port(api_url: str) -> bool:
    """A profile often names a server on this machine that is not running, such as that of `fleetplan serve`."""
    address = urlsplit(api_url)
    if address.hostname not in ("127.0.0.1", "localhost", "::1"):
        return False
    try:
        socket.create_connection((address.hostname, address.port or socket.getservbyname(address.scheme)), 5).close()
    except ConnectionRefusedError:
        return True
    return False


def _mentions(file: Path, clue: bytes) -> bool:
    return file.is_file() and clue in file.read_bytes().lower()
