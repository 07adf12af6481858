"""Picks the network of a day, season and block from the feeds, checks it, and builds it once."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np
from scipy import sparse

from cuadre.dft.network import Floats, Network
from cuadre.dft.network_checks import NetworkRows, Row, at
from cuadre.dft.periods import LEGACY_NETWORK_DAY, Period
from cuadre.errors import BadData, Problem
from cuadre.warehouse.engine import Connection, records

VARYING = {"branches": "branch_id", "interface_limits": "interface_id", "loop_flows": "node_id"}


def in_force(rows: Iterable[Row], key: str, day: date, season: int, block: int) -> list[Row]:
    """For each `key`, sorted, the row with the latest `valid_from`, and of those the one that names most."""
    candidates = defaultdict(list)
    for row in rows:
        since = row["valid_from"] or date.min
        if since <= day and row["season"] in (None, season) and row["block"] in (None, block):
            candidates[row[key]].append(((since, bool(row["season"]) + bool(row["block"])), row))
    chosen = []
    for name, ranked in sorted(candidates.items()):
        best = max(rank for rank, _ in ranked)
        first, *tied = (row for rank, row in ranked if rank == best)
        if tied:
            other = f"{tied[0]['source_file']}, line {tied[0]['source_line']}"
            cause = f"This row and {other} both give {name} in season {season}, block {block}"
            raise BadData([at(first, cause, "Add a row that names both the season and the block")])
        chosen.append(first)
    return chosen


class Networks:
    """The networks of a working database. Periods that the feeds do not tell apart share one `Network`."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._rows: dict[str, dict[str, list[Row]]] = {}
        self._conditions: dict[str, set[tuple[date | None, int | None, int | None]]] = {}
        self._built: dict[tuple[str, frozenset[object]], Network] = {}

    def of(self, period: Period, day: date = LEGACY_NETWORK_DAY) -> Network:
        system, _, season, block = period
        if system not in self._rows:
            self._read(system)
        met = frozenset(
            (since, its_season, its_block)
            for since, its_season, its_block in self._conditions[system]
            if (since or day) <= day and its_season in (None, season) and its_block in (None, block)
        )
        if (system, met) not in self._built:
            self._built[system, met] = _build(self._checked_rows(period, day))
        return self._built[system, met]

    def _read(self, system: str) -> None:
        rows = self._rows[system] = {
            feed: records(self._db, f"from raw_{feed} where system = $1 order by all", [system])
            for feed in (*VARYING, "interfaces")
        }
        self._conditions[system] = {
            (row["valid_from"], row["season"], row["block"]) for feed in VARYING for row in rows[feed]
        }

    def _checked_rows(self, period: Period, day: date) -> NetworkRows:
        rows = self._rows[period.system]
        branches, limits, loop_flows = (
            in_force(rows[feed], key, day, period.season, period.block) for feed, key in VARYING.items()
        )
        branches = [row for row in branches if row["in_service"]]
        if not branches:
            cause = f"No branch is in service for {period} in the network of {day}"
            raise BadData([Problem(cause, "Put the system's network in landing/branches")])
        nodes = sorted({row[end] for row in branches for end in ("from_node_id", "to_node_id")})
        listed = {row["branch_id"] for row in rows["branches"]}
        network = NetworkRows(branches, listed, rows["interfaces"], limits, loop_flows, nodes)
        if problems := list(network.problems()):
            raise BadData([Problem(f"The network of {day} cannot be used for {period}"), *problems])
        return network


def _floats(rows: list[Row], column: str, empty: float = np.nan) -> Floats:
    return np.array([empty if row[column] is None else float(row[column]) for row in rows])


def _build(rows: NetworkRows) -> Network:
    node = {name: index for index, name in enumerate(rows.nodes)}
    branch = {row["branch_id"]: index for index, row in enumerate(rows.branches)}
    interface = {row["interface_id"]: index for index, row in enumerate(rows.limits)}
    members = sparse.dok_array((len(interface), len(branch)))
    for row in rows.members:
        if row["interface_id"] in interface and row["branch_id"] in branch:
            members[interface[row["interface_id"]], branch[row["branch_id"]]] = float(row["coefficient"])
    loop_flows = np.zeros(len(node))
    loop_flows[[node[row["node_id"]] for row in rows.loop_flows]] = _floats(rows.loop_flows, "mw")
    branch_limits = _floats(rows.branches, "limit_mw", np.inf)
    return Network(
        nodes=rows.nodes,
        branches=list(branch),
        starts=np.array([node[row["from_node_id"]] for row in rows.branches]),
        ends=np.array([node[row["to_node_id"]] for row in rows.branches]),
        resistance=_floats(rows.branches, "r_pu"),
        reactance=_floats(rows.branches, "x_pu"),
        interfaces=list(interface),
        members=members.tocsr(),
        lower=np.concatenate([-branch_limits, _floats(rows.limits, "min_mw", -np.inf)]),
        upper=np.concatenate([branch_limits, _floats(rows.limits, "max_mw", np.inf)]),
        loop_flows=loop_flows,
    )
