"""The products table, apart from what depends on the schedule."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fleetplan.data.reading.cells.names import Names, is_among, unique_names, without_decimals
from fleetplan.data.reading.cells.numbers import MONEY, numbers
from fleetplan.data.reading.files.header_faults import how_to_add
from fleetplan.data.reading.table import Table
from fleetplan.models.errors import InputFault


def read_products(table: Table) -> pd.DataFrame:
    table.require("legs")
    table = without_decimals(table, "product_id") if "product_id" in table.cells else _with_ids(table)
    return pd.DataFrame(
        {
            "product_id": unique_names(table, "product_id"),
            "legs": table["legs"].str.replace(r"\s\s+|\t", " ", regex=True),
            "fare": numbers(table, "fare", unit=MONEY),
            "demand_mean": numbers(table, "demand_mean"),
            "demand_std": numbers(table, "demand_std"),
            "fare_class": table["fare_class"],
        }
    )


def _with_ids(table: Table) -> Table:
    ids = table["legs"].str.replace(r"\s+", "+", regex=True) + ("-" + table["fare_class"]).str.rstrip("-")
    nth = ids.groupby(ids).cumcount() + 1
    table.note("There is no id column, so product ids are made from the legs and the fare class.")
    return table.having(
        product_id=ids.where(nth == 1, ids + "#" + nth.astype("str")).mask(ids == "", "#" + nth.astype("str"))
    )


def require_demand(table: Table, products: pd.DataFrame, booked: Names) -> None:
    unknown = table["demand_mean"] == ""
    if unknown.any():
        unknown &= ~is_among(products["product_id"], booked)
    if "demand_mean" in table.cells:
        table.reject("demand_mean", unknown, "the cell is blank, and no bookings supply it", "Fill it in.")
    elif unknown.any() and table.is_complete:
        cause = f"this column is missing, and no bookings supply it for {products['product_id'][unknown].iloc[0]}"
        table.findings.faults.append(
            InputFault(table.file, cause, how_to_add(table, "demand_mean"), column="demand_mean")
        )


def legs_in_order(table: Table, products: pd.DataFrame) -> "pd.Series[str]":
    """Each leg of each product, indexed by the product's row number."""
    lists = pc.split_pattern(pa.array(products["legs"], pa.large_string()), " ")
    legs: pd.Series[str] = pc.list_flatten(lists).to_pandas().astype("str")
    legs.index = products.index[pc.list_parent_indices(lists).to_numpy()]
    repeats = pd.DataFrame({"row": legs.index, "leg": pd.factorize(legs)[0]}, index=legs.index).duplicated()
    table.reject("legs", repeats, "{} has the same flight twice", "List each leg once.")
    return legs
