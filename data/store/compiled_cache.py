"""A place for numba's cache of compiled functions where neither the install nor the user's home can be written."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

from fleetplan.data.store.home import home


def ensure_compiled_cache() -> None:
    """numba tries NUMBA_CACHE_DIR, the source's folder and the user's cache, and with none it fails on import."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if (chosen and _can_write(Path(chosen))) or _can_write(user_cache_path("numba", appauthor=False)):
        return
    with contextlib.suppress(OSError):  # commands that compile nothing should still work
        own = home() / "compiled"
        os.environ["NUMBA_CACHE_DIR"] = str(own if _can_write(own) else _private_temporary_folder())
        if config := sys.modules.get("numba.core.config"):
            config.reload_config()


def _can_write(folder: Path) -> bool:
    existing = next(path for path in [folder.absolute(), *folder.absolute().parents] if os.path.lexists(path))
    return os.path.isdir(existing) and os.access(existing, os.W_OK | os.X_OK)  # noqa: PTH112 (Path.is_dir can raise)


def _private_temporary_folder() -> Path:
    """The cache holds code that gets run, so the folder is reused only if no other user can write to it."""
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"fleetplan-compiled-{os.getuid()}")
        with contextlib.suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            if (found := folder.lstat()).st_uid == os.getuid() and not found.st_mode & 0o022:
                return folder
    return Path(tempfile.mkdtemp(prefix="fleetplan-compiled-"))
