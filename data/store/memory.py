"""A store that lasts as long as one call of the Python API."""

from typing import Any, cast

import pandas as pd

from fleetplan.data.store.artifacts import Content


class MemoryStore:
    def __init__(self) -> None:
        self._contents: list[Content] = []

    def put(self, content: Content) -> str:
        self._contents.append(content)
        return str(len(self._contents) - 1)

    def read_table(self, file: str) -> pd.DataFrame:
        return cast(pd.DataFrame, self._contents[int(file)]).copy(deep=False)

    def read_facts(self, file: str) -> dict[str, Any]:
        return dict(cast(dict[str, Any], self._contents[int(file)]))

    def read_bytes(self, file: str) -> bytes:
        return cast(bytes, self._contents[int(file)])
