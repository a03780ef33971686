"""The embedded Prefect server, as a process: it prints its address, and runs until its standard input closes.

With a port as its argument it is a full server with a UI. With none it does only what a single run needs.
"""

import asyncio
import contextlib
import gc
import os
import socket
import sqlite3
import sys
import threading
import time
from pathlib import Path

from filelock import FileLock

from fleetplan.data.store.home import home

_FOR_ONE_RUN = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        print(f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Choose another with --port.")
        sys.exit(1)


def _is_readable(database: Path) -> bool:
    try:
        with contextlib.closing(sqlite3.connect(database, timeout=60)) as connection:
            return bool(connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0])
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return False
        raise


def _migrate(database: Path) -> None:
    """One process at a time. A database that is damaged, or whose creation was cut short, is set aside."""
    from prefect.server.database import provide_database_interface

    creating = database.with_suffix(".creating")
    with FileLock(database.with_suffix(".lock")):
        if creating.exists() or not database.exists() or not _is_readable(database):
            creating.touch()
            for file in database.parent.glob(f"{database.name}*"):
                file.replace(file.with_name(f"unusable-{file.name}"))
        asyncio.run(provide_database_interface().create_db())
        creating.unlink(missing_ok=True)


def _await_last_writes(database: Path) -> None:
    """Task states are written a moment after they arrive."""
    with contextlib.closing(sqlite3.connect(database, timeout=0.2)) as connection:
        seen, deadline = None, time.monotonic() + 1.5
        while (version := connection.execute("PRAGMA data_version").fetchone()) != seen and time.monotonic() < deadline:
            seen = version
            time.sleep(0.25)


def _exit_with_parent(database: Path, serving: threading.Event) -> None:
    try:
        os.read(sys.stdin.fileno(), 1)
        if serving.is_set():
            _await_last_writes(database)
    finally:
        os._exit(0)  # SQLite needs no farewell, and Prefect's takes seconds


def main(ui_port: int | None) -> None:
    listener = _listen(ui_port or 0)
    api_url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
    print(api_url, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe after that line
    database, serving = home() / "prefect" / "prefect.db", threading.Event()
    threading.Thread(target=_exit_with_parent, args=[database, serving], daemon=True).start()
    os.environ |= (_FOR_ONE_RUN if ui_port is None else {}) | {
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{database}",
        "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
        "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
        "PREFECT_SERVER_UI_API_URL": api_url,
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(database.with_name("ui")),
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": api_url.removesuffix("/api"),
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    }
    gc.disable()  # the imports make millions of objects and no garbage
    import uvicorn
    from prefect.server.api.server import create_app

    _migrate(database)
    app = create_app(ephemeral=ui_port is None)
    gc.freeze()
    gc.enable()
    serving.set()
    uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="on")).run([listener])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else None)
