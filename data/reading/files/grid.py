"""What the reader of each file format gives."""

from dataclasses import dataclass, field

import pandas as pd

from fleetplan.data.reading.files.headers import Header


@dataclass(frozen=True, eq=False)
class Grid:
    """The known columns as text, indexed by row number."""

    header: Header
    cells: pd.DataFrame
    stored_numbers: pd.DataFrame = field(default_factory=pd.DataFrame)  # cells that the file holds as numbers
    separator: str = ""
    code_page_assumed: bool = False
    ragged: dict[int, list[str]] = field(default_factory=dict)  # rows of a text file that are not as wide as the header
    sheet: str | None = None  # the sheet that was chosen, where none was named
