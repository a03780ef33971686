"""The cache: files named by their content, and for each cache key a record of the files that it produced.

Nothing is changed in place and nothing is locked, so runs may share a store, and be killed, at any moment.
"""

import contextlib
import hashlib
import io
import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from fleetplan.models.errors import FleetplanError, InputError, InputFault

Content = pd.DataFrame | dict[str, Any] | bytes
Artifacts = dict[str, str]  # from a name, such as "network.arcs", to its file in the store

ARTIFACTS, RECORDS = "artifacts", "records"


class DamagedArtifactError(FleetplanError):
    """A file in the cache is missing, or is not what its name says."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _encode(content: Content) -> tuple[bytes, str]:
    if isinstance(content, pd.DataFrame):
        return content.to_parquet(index=False), "parquet"
    if isinstance(content, dict):
        return json.dumps(content).encode(), "json"
    return content, "bytes"


@dataclass(frozen=True)
class Store:
    """A cache in a folder or at any fsspec URL."""

    url: str

    def locate(self, *parts: str) -> tuple[AbstractFileSystem, str]:
        try:
            files, root = url_to_fs(self.url)
        except (ImportError, ValueError) as error:
            raise InputError([InputFault(self.url, f"the cache cannot be opened: {error}")]) from None
        return files, "/".join([root.rstrip("/"), *parts])

    def put(self, content: Content) -> str:
        """Store `content`, mending a damaged copy if there is one, and return the name of its file."""
        encoded, suffix = _encode(content)
        file = f"{digest(encoded)}.{suffix}"
        self._write(ARTIFACTS, file, encoded)
        return file

    def read_bytes(self, file: str) -> bytes:
        content = self._read(ARTIFACTS, file)
        if content is None or digest(content) != file.partition(".")[0]:
            raise DamagedArtifactError(
                f"A file in the cache {self.url} was removed or changed. Run again to remake it."
            )
        return content

    def read_table(self, file: str) -> pd.DataFrame:
        return pd.read_parquet(io.BytesIO(self.read_bytes(file)))

    def read_facts(self, file: str) -> dict[str, Any]:
        return dict(json.loads(self.read_bytes(file)))

    def remember(self, key: str, artifacts: Mapping[str, str]) -> None:
        self._write(RECORDS, f"{key}.json", json.dumps(dict(artifacts)).encode())

    def listed(self, key: str) -> Artifacts | None:
        """What the record of `key` lists, whether or not those files still exist."""
        try:
            return dict(json.loads(self._read(RECORDS, f"{key}.json") or b""))
        except (TypeError, ValueError):
            return None

    def recall(self, key: str) -> Artifacts | None:
        """What was remembered under `key`, provided that every file of it is still whole."""
        artifacts = self.listed(key)
        if not artifacts:
            return None
        try:
            for file in artifacts.values():
                self.read_bytes(file)
        except DamagedArtifactError:
            return None
        self._mark_used(key)
        return artifacts

    def _mark_used(self, key: str) -> None:
        """Pruning goes by a record's modification time. Object stores cannot set it, and there it is the write's."""
        files, path = self.locate(RECORDS, f"{key}.json")
        with contextlib.suppress(NotImplementedError, OSError, ValueError):
            files.touch(path, truncate=False)

    def _read(self, folder: str, file: str) -> bytes | None:
        files, path = self.locate(folder, file)
        try:
            return bytes(files.cat_file(path))
        except FileNotFoundError:
            return None

    def _write(self, folder: str, file: str, content: bytes) -> None:
        files, parent = self.locate(folder)
        files.makedirs(parent, exist_ok=True)
        if isinstance(files, LocalFileSystem):
            partial = f"{parent}/{uuid.uuid4().hex}.partial"
            files.pipe_file(partial, content)
            files.mv(partial, f"{parent}/{file}")
        else:  # an object store shows a file only once it is whole, and renames by copying
            files.pipe_file(f"{parent}/{file}", content)
