"""Parquet, with columns of any plain type."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from fleetplan.data.reading.files.grid import Grid
from fleetplan.data.reading.files.headers import match_header
from fleetplan.data.reading.files.stored_values import as_text
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.limits import MOST_ROWS, check_size, read_bytes
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.settings import Settings


def read_parquet(path: Path, schema: Schema, settings: Settings, findings: Findings) -> Grid:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(read_bytes(path)))
        check_size(path.name, file.metadata.num_rows, MOST_ROWS[schema.name], "rows")
        names = file.schema_arrow.names
        header = match_header(path.name, names, None, schema, settings, findings)
        table = file.read([names[position] for position in header.positions.values()])
        stored = {
            column: table.select([table.column_names.index(names[position])])[0]
            for column, position in header.positions.items()
        }
        cells = pd.DataFrame({column: _texts(values) for column, values in stored.items()})
    except (pa.ArrowException, OSError, ValueError) as error:
        raise refusal(path.name, f"cannot be read as Parquet ({error})", "Export it again.") from None
    cells.index += 1
    numbers = {column: _is_number(values.type) for column, values in stored.items()}
    return Grid(header, cells, pd.DataFrame(numbers, index=cells.index))


def _is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind))


def _texts(values: pa.ChunkedArray) -> "pd.Series[str]":
    if not (_is_number(values.type) or values.type in (pa.string(), pa.large_string(), pa.date32())):
        return pd.Series([as_text(value) for value in values.to_pylist()], dtype="str")
    texts: pd.Series[str] = values.cast(pa.string()).fill_null("").to_pandas()
    return texts.mask(texts == "nan", "") if pa.types.is_floating(values.type) else texts
