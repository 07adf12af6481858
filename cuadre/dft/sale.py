"""One season and block's rights as they stand, and an auction on top of them."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from cuadre.dft.allocation import Rules
from cuadre.dft.auction import Bids, clear
from cuadre.dft.flow_check import Kirchhoff
from cuadre.dft.frames import Rows, balanced, limit_columns
from cuadre.dft.network import Floats, Network
from cuadre.dft.network_checks import Row
from cuadre.dft.networks import Networks
from cuadre.dft.periods import Period
from cuadre.dft.places import Places
from cuadre.dft.right import Right
from cuadre.settlement.accounts import DFT_DEPOSIT

LEG_COLUMNS = ("dft_id", "account_id", "side", "node_id", "mw", "valid_from", "valid_to")
BID_COLUMNS = ("bid_id", "account_id", "origin_node_id", "destination_node_id", "input_file", "input_line")


@dataclass
class Results:
    awards: Rows = field(default_factory=Rows)
    prices: Rows = field(default_factory=Rows)
    flows: Rows = field(default_factory=Rows)
    expansions: Rows = field(default_factory=Rows)
    legs: Rows = field(default_factory=Rows)


def legs_of(network: Network, right: Right, **columns: Any) -> list[Row]:
    """A right's legs, rounded as they are published."""
    sides = np.array([right.origin, right.destination])
    side, node = np.nonzero(sides)
    rounded = balanced(np.zeros(len(side), dtype=np.int64), side == 1, sides[side, node])
    return [
        {**columns, "side": ("origin", "destination")[end], "node_id": network.nodes[place], "mw": mw}
        for end, place, mw in zip(side.tolist(), node.tolist(), rounded.tolist(), strict=True)
        if mw
    ]


def path_legs(path: Row, mw: float, **columns: Any) -> list[Row]:
    """The two legs of a right between the nodes or zones that a bid or project names."""
    mw = round(mw, 6)
    ends = ("origin", "destination") if mw > 0 else ()
    return [{**columns, "side": end, "node_id": path[f"{end}_node_id"], "mw": mw} for end in ends]


@dataclass
class Market:
    period: Period
    networks: Networks
    zone_factors: list[Row]
    rules: Rules
    held: list[Row]
    """The legs of every right given so far."""
    results: Results
    _sold: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def places(self, day: date) -> Places:
        return Places(self.networks.of(self.period, day), self.zone_factors)

    def background(self, network: Network, earlier: Right) -> Floats:
        """The flow of the loop flows, and of the earlier rights' losses."""
        losses = network.loss_injections(earlier.origin, earlier.destination) if self.rules.losses else 0
        return network.flows(network.loop_flows + losses)

    def sell(self, held_on: date, bids: list[Row], network_day: date) -> None:
        """Base 13.3.4."""
        places, period = self.places(network_day), self.period
        network, earlier = places.network, places.right(self.held)
        offers = self._deposit_offers(places, held_on)
        vectors = [right.injections / right.mw for right in offers.values()]
        paths = sparse.hstack([places.paths(bids), sparse.csc_array(np.reshape(vectors, (-1, len(network.nodes))).T)])
        mw = np.array([*(float(bid["mw"]) for bid in bids), *(right.mw for right in offers.values())])
        prices = np.array([*(float(bid["price"]) for bid in bids), *(0.0 for _ in offers)])
        fixed = self.background(network, earlier) + network.flows(earlier.injections)
        offered = Bids(paths.tocsc(), mw, prices, np.arange(len(mw)) >= len(bids))
        cleared = clear(network, fixed, offered, self.rules.capacity_share)

        awarded = cleared.awarded_mw.round(6).tolist()
        span = {"valid_from": period.first_day, "valid_to": period.last_day}
        rows, legs = [{name: bid[name] for name in BID_COLUMNS} for bid in bids], []
        for bid, won in zip(bids, awarded, strict=False):
            legs += path_legs(bid, won, dft_id=f"auction/{bid['bid_id']}", account_id=bid["account_id"], **span)
        for (dft_id, right), won in zip(offers.items(), awarded[len(bids) :], strict=True):
            bid_id = f"{period.system}-{period.year}-S{period.season}-B{period.block}/{held_on}/{dft_id}"
            rows.append({**dict.fromkeys(BID_COLUMNS), "bid_id": bid_id, "account_id": DFT_DEPOSIT})
            sold = right * (won / right.mw)
            legs += legs_of(network, sold, dft_id=f"auction/{bid_id}", account_id=DFT_DEPOSIT, **span)
            self._sold[dft_id] += won
        outcome = {"bid_mw": mw, "bid_price": prices, "awarded_mw": awarded, "clearing_price": cleared.prices}
        self.results.awards.add(period, {"held_on": held_on, **_columns(rows, BID_COLUMNS), **outcome})
        self.results.prices.add(period, {"held_on": held_on, "node_id": network.nodes, "price": cleared.node_prices})
        self.test(places, legs, self.rules.capacity_share, held_on=held_on, shadow_price=cleared.shadow_prices)
        self.publish(legs)
        self.held += legs

    def _deposit_offers(self, places: Places, held_on: date) -> dict[str, Right]:
        """Base 13.3.4(f)(iii): the reverse of what it holds by that day for the whole season, and has not sold."""
        by_right = defaultdict(list)
        for leg in self.held:
            if (leg.get("deposited_on") or date.max) <= held_on and leg["valid_to"] >= self.period.last_day:
                by_right[leg["dft_id"]].append(leg)
        rights = {dft_id: places.right(legs).reversed() for dft_id, legs in by_right.items()}
        return {
            dft_id: right * (1 - self._sold[dft_id] / right.mw)
            for dft_id, right in rights.items()
            if right.mw - self._sold[dft_id] > 1e-6
        }

    def test(self, places: Places, legs: list[Row], share: float, **columns: Any) -> None:
        """Records the flows of the rights held and of these new legs, from the independent power flow."""
        network, earlier = places.network, places.right(self.held)
        laws = Kirchhoff(network)
        fixed = laws.solve(earlier.origin, earlier.destination, self.rules.losses).flows_mw
        added, _ = laws.lossless(places.right(legs).injections)
        flows = {"fixed_mw": fixed, "awarded_mw": added, "flow_mw": fixed + added / share}
        limited = np.isfinite(network.lower) | np.isfinite(network.upper)
        self.results.flows.add(self.period, {**limit_columns(network), **flows, **columns}, only=limited)

    def publish(self, legs: list[Row]) -> None:
        if legs:
            self.results.legs.add(self.period, _columns(legs, LEG_COLUMNS))


def _columns(rows: list[Row], names: tuple[str, ...]) -> dict[str, pa.Array]:
    return {name: pa.array([row[name] for row in rows]) for name in names}
