"""Each plan's control, worked out before sales open, and one draw of requests sold under it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fleetplan.models.common.arrays import Bools, Floats, Ints, ranges
from fleetplan.models.revenue.choice.layout import lay_out
from fleetplan.models.revenue.choice.model import ChoiceRevenue
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.markets import Markets
from fleetplan.models.revenue.simulation.booking_loops import Choices, sell_seats, sell_to_choosers
from fleetplan.models.revenue.simulation.controls import SeatValues, no_seat_values, protected_seats, seat_values
from fleetplan.models.revenue.simulation.requests import Requests

NOT_SOLD = -1.0  # as a fare that no bid price is under


@dataclass(frozen=True, eq=False)
class PlanControl:
    seats: Floats
    values: SeatValues
    counted_fare: Floats  # by product: what is set against the bid prices
    protected: NDArray[np.int32]  # periods x legs of products; no periods unless the control is EMSR


class Seller:
    def __init__(self, demand: Demand, markets: Markets | None, leg_fare: Floats, power: Floats, control: str) -> None:
        self._demand, self._markets, self._leg_fare, self._power, self._control = (
            demand,
            markets,
            leg_fare,
            power,
            control,
        )
        flight, product = demand.uses.nonzero()
        self._by_product = np.argsort(product, kind="stable")
        self._first_leg = np.searchsorted(product[self._by_product], np.arange(len(power) + 1))
        self._leg_flight: Ints = flight[self._by_product].astype(np.int64)
        self._protected: dict[bytes, NDArray[np.int32]] = {}

    def control_of(self, seats: Floats, closed: Bools) -> PlanControl:
        sold = ~closed & (self._demand.uses.T @ (seats == 0) == 0)
        forecast = replace(self._demand, mean=self._demand.mean * sold, std=self._demand.std * sold)
        values, protected = no_seat_values(seats), np.zeros((0, 0), np.int32)
        if self._control == "bid-price":
            forecast = self._net_of_recapture(forecast, seats, closed) if self._markets else forecast
            values = seat_values(forecast, seats, self._power)
        elif self._control == "emsr":
            if (key := sold.tobytes()) not in self._protected:
                self._protected[key] = protected_seats(forecast, self._leg_fare, self._power)[:, self._by_product]
            protected = self._protected[key]
        return PlanControl(seats, values, np.where(sold & (forecast.fare > 0), forecast.fare, NOT_SOLD), protected)

    def sell(
        self, requests: Requests, rounding: Floats, controls: list[PlanControl], rng: np.random.Generator
    ) -> Floats:
        """Each plan's revenue."""
        fare, product, period = self._demand.fare, requests.product, requests.period
        count = np.diff(self._first_leg)[product]
        legs, starts = ranges(self._first_leg[product], count), np.append(0, np.cumsum(count))
        flights, paid, revenue = self._leg_flight[legs], fare[product], []
        luck = rng.integers(2**63, size=len(product) if self._markets else 0).astype(np.uint64)
        for control in controls:
            seats = np.minimum(np.floor(control.seats + rounding), np.ceil(control.seats)).astype(np.int64)
            prices = control.values.first, control.values.value, seats
            if self._markets:
                offer = fare, control.counted_fare, self._first_leg, self._leg_flight, control.protected
                revenue.append(sell_to_choosers(period, product, luck, self._choices, *offer, *prices))
                continue
            kept = (
                control.protected[np.repeat(period, count), legs]
                if len(control.protected)
                else np.zeros(len(legs), np.int32)
            )
            offered = np.where(control.counted_fare[product] > 0, paid, NOT_SOLD)
            revenue.append(sell_seats(period, offered, starts, flights, kept, *prices))
        return np.array(revenue)

    def _net_of_recapture(self, forecast: Demand, seats: Floats, closed: Bools) -> Demand:
        """A product counts for its fare less what its passengers would spend on others, and gains recaptured ones."""
        assert self._markets is not None
        priced = ChoiceRevenue(lay_out(self._demand, self._markets)).closing(closed).quick_prices(seats)
        spent, scale = (of[self._markets.of_product] for of in (priced.spent_elsewhere, priced.scale))
        fare = np.maximum(forecast.fare - spent, 0.0)
        return Demand(forecast.uses, fare, forecast.mean * scale, forecast.std * scale)

    @cached_property
    def _choices(self) -> Choices:
        markets = self._markets
        assert markets is not None
        order = np.argsort(markets.of_product, kind="stable")
        chance = (markets.attraction[markets.of_product] * self._demand.mean)[order]
        start = np.searchsorted(markets.of_product[order], np.arange(len(markets.outside) + 1))
        return Choices(markets.of_product, start, order, np.append(0, np.cumsum(chance)))
