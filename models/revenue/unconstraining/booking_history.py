"""A bookings table as arrays, with what it says about each product before any model is fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class History:
    """A row for each product and date. On a closed date, demand was at least the bookings."""

    products: int
    product: Ints
    bookings: Floats
    limit: Floats  # infinite where there was none
    closed: Bools

    def total(self, of_rows: Floats | Bools) -> Floats:
        return np.bincount(self.product, of_rows, self.products).astype(float)

    def average(self, of_rows: Floats | Bools) -> Floats:
        return self.total(of_rows) / np.maximum(self.dates, 1)

    def highest(self, of_rows: Floats) -> Floats:
        highest = np.full(self.products, -np.inf)
        np.maximum.at(highest, self.product, of_rows)
        return highest

    def variance(self, of_rows: Floats) -> Floats:
        return self.average((of_rows - self.average(of_rows)[self.product]) ** 2)

    def sample_std(self, variance: Floats) -> Floats:
        return np.sqrt(variance * self.dates / np.maximum(self.dates - 1, 1))

    @cached_property
    def dates(self) -> Ints:
        return np.bincount(self.product, minlength=self.products)

    @cached_property
    def counts_whole(self) -> Bools:
        """Products whose bookings are counts of people, rather than averages or shares."""
        return np.equal(self.total(self.bookings != np.round(self.bookings)), 0)

    def where(self, rows: Bools) -> "History":
        return History(self.products, self.product[rows], self.bookings[rows], self.limit[rows], self.closed[rows])

    def with_open_date(self, products: Ints, bookings: Floats) -> "History":
        return History(
            self.products,
            np.append(self.product, products),
            np.append(self.bookings, bookings),
            np.append(self.limit, np.full(len(products), np.inf)),
            np.append(self.closed, np.zeros(len(products), bool)),
        )


def build_history(bookings: pd.DataFrame) -> tuple["pd.Index[str]", History]:
    """The product ids in order of first appearance, and their history."""
    product, ids = pd.factorize(bookings["product_id"])
    sold, limit = bookings["bookings"].to_numpy(float), bookings["limit"].fillna(np.inf).to_numpy(float)
    whole = History(len(ids), product, sold, limit, sold >= limit).counts_whole
    limit = np.where(whole[product], np.floor(limit), limit)  # nobody can buy the last 0.4 of a seat
    return pd.Index(ids), History(len(ids), product, sold, limit, sold >= limit)


def distinct_rows(product: Ints, value: Floats) -> tuple[Ints, Ints, Ints]:
    """Group rows of equal product and value: each group's first row, each row's group, and each group's size."""
    return np.unique(product + 1j * value, return_index=True, return_inverse=True, return_counts=True)[1:]
