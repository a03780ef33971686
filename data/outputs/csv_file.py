"""CSV that a spreadsheet can open without running the user's text as a formula."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

# Text that already begins with apostrophes gets one more, so that a reader can always undo this by dropping one.
FORMULA_START = r"^'*[=+\-@\t\r]"
NEEDS_QUOTES = r'[",\r\n]'


def write_table_csv(table: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 with an apostrophe before any text that looks like a formula. Numbers are left as they are."""
    texts = {name: table[name].astype("str") for name in table.select_dtypes(["str", "object", "category"]).columns}
    safe = table.assign(
        **{name: text.mask(text.str.contains(FORMULA_START), "'" + text) for name, text in texts.items()}
    )
    # Arrow writes numbers ten times as fast as pandas does, but it quotes either all text or none.
    quoting = "needed" if any(text.str.contains(NEEDS_QUOTES).any() for text in texts.values()) else "none"
    with path.open("wb") as file:
        file.write(table.head(0).to_csv(index=False, lineterminator="\n").encode())
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style=quoting)
        pyarrow.csv.write_csv(pa.Table.from_pandas(safe, preserve_index=False), file, options)
