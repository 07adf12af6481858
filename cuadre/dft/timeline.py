"""Replays decisions, changes of load and expiries on one period's allocation, to find who holds what each day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from cuadre.dft.allocation import Rules, Vectors, allocate_within
from cuadre.dft.holding import Holding, Title
from cuadre.dft.network import Floats, Network
from cuadre.dft.network_checks import Row
from cuadre.dft.periods import Period
from cuadre.dft.right import Right


@dataclass
class Events:
    """What takes effect on one day. Loads and sites are means at each node, by contract."""

    ended: list[str] = field(default_factory=list)
    expired: dict[tuple[str, str], Floats] = field(default_factory=dict)
    """By contract and side."""
    withdrawn: dict[str, Floats] = field(default_factory=dict)
    added: dict[str, Floats] = field(default_factory=dict)
    assignable_mw: dict[str, float] = field(default_factory=dict)
    decisions: list[tuple[Row, float | None]] = field(default_factory=list)
    """Each with its site's share of the contract's load, if it names a site."""


class Timeline:
    def __init__(self, network: Network, rules: Rules, holdings: dict[str, Holding]) -> None:
        self.network, self.rules, self.holdings = network, rules, holdings
        self.allocated = [holding.whole for holding in holdings.values()]
        self.recalculations: list[Row] = []
        self._background: Floats | None = None

    def replay(self, period: Period, events: dict[date, Events]) -> Iterator[tuple[Title, Right, date, date]]:
        """Each right with its first and last day. What happened before the season shapes its first day."""
        for day in sorted(day for day in events if day <= period.first_day):
            self._apply(day, events[day])
        running = {title: (right, period.first_day) for title, right in self._rights().items()}
        for day in sorted(day for day in events if period.first_day < day <= period.last_day):
            self._apply(day, events[day])
            now = self._rights()
            for title, (right, since) in list(running.items()):
                if title not in now or not _same(right, now[title]):
                    del running[title]
                    yield title, right, since, day - timedelta(days=1)
            running = {title: running.get(title, (right, day)) for title, right in now.items()}
        for title, (right, since) in running.items():
            yield title, right, since, period.last_day

    def _rights(self) -> dict[Title, Right]:
        rights = dict(right for holding in self.holdings.values() for right in holding.rights())
        # Base 13.2.6(d)(vii): the deposit account takes what a month withdrew, and the reverse of what it created.
        offsets: dict[date, Floats] = defaultdict(lambda: np.zeros(len(self.network.nodes)))
        for holding in self.holdings.values():
            for month, sign, right in holding.offsets:
                offsets[month] += sign * right.injections
        for month, injections in offsets.items():
            title = Title(f"legacy/recalculated/{month:%Y-%m}", None, "deposit", None, deposited_on=month)
            rights[title] = Right.of_injections(injections)
        return rights

    def _apply(self, day: date, events: Events) -> None:
        for contract in events.ended:
            del self.holdings[contract]
        for (contract, side), means in events.expired.items():
            if contract in self.holdings:
                self.holdings[contract].expire(side, means)
        for contract, means in events.withdrawn.items():
            if contract in self.holdings:
                self._record(day, contract, "withdrawn", means, None, self.holdings[contract].withdraw(day, means))
        self._add_loads(day, events)
        for row, site_share in events.decisions:
            if row["contract_id"] in self.holdings:
                self.holdings[row["contract_id"]].decide(row, site_share)

    def _add_loads(self, month: date, events: Events) -> None:
        """Base 13.2.6(d)(vi): a month's added loads are allocated together, with earlier rights fixed."""
        added = {contract: means for contract, means in events.added.items() if contract in self.holdings}
        if not added:
            return
        claims = [self.holdings[name].claim(means, events.assignable_mw[name]) for name, means in added.items()]
        sides = np.array([(claim.origin, claim.destination) for claim in claims])
        contract, side, node = np.nonzero(sides)
        if len(contract):
            vectors = Vectors(contract, side == 1, node, sides[contract, side, node])
            sides[contract, side, node] = allocate_within(
                self.network, vectors, self.rules.capacity_share, *self._room()
            )
        for (name, means), claim, feasible in zip(added.items(), claims, sides, strict=True):
            self.holdings[name].add(month, means, claim, Right(*feasible))
            self._record(month, name, "added", means, claim.mw, Right(*feasible).mw)

    def _room(self) -> tuple[Floats, Floats]:
        """What earlier rights leave on each limit, with the allocation's losses. A withdrawal can take a counterflow
        away and leave a limit broken: new rights may then add nothing to it."""
        network, share = self.network, self.rules.capacity_share
        if self._background is None:
            total = sum(self.allocated[1:], self.allocated[0]) * (1 / share)
            losses = network.loss_injections(total.origin, total.destination) if self.rules.losses else 0
            self._background = network.loop_flows + losses
        held = sum(right.injections for holding in self.holdings.values() for _, right in holding.rights())
        fixed = network.flows(self._background + held / share)
        return np.minimum(network.lower - fixed, 0), np.maximum(network.upper - fixed, 0)

    def _record(
        self, month: date, contract: str, change: str, means: Floats, assignable_mw: float | None, mw: float
    ) -> None:
        self.recalculations.append(
            {
                "month": month,
                "contract_id": contract,
                "change": change,
                "mean_mw": float(means.sum()),
                "assignable_mw": assignable_mw,
                "mw": mw,
            }
        )


def _same(one: Right, other: Right) -> bool:
    return np.array_equal(one.origin, other.origin) and np.array_equal(one.destination, other.destination)
