"""From assignable vectors to feasible rights and their network solution, for every period of a run."""

from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from cuadre.dft.allocation import Allocation, Rules, Vectors, allocate
from cuadre.dft.flow_check import Kirchhoff
from cuadre.dft.frames import (
    Rows,
    balanced,
    by_period,
    equals,
    floats,
    limit_columns,
    places,
    run_periods,
    solving,
)
from cuadre.dft.network import Network
from cuadre.dft.network_checks import unknown_nodes
from cuadre.dft.networks import Networks
from cuadre.dft.periods import Period
from cuadre.errors import BadData
from cuadre.warehouse.engine import Connection, records


def rules_of(db: Connection) -> Rules:
    chosen = "select dft_capacity_share::double, dft_losses, dft_most_passes from run_settings"
    return Rules(*db.execute(chosen).fetchall()[0])


def read_vectors(table: pa.Table, network: Network, column: str) -> tuple[list[str], Vectors]:
    """One period's contracts, and their vectors of this column."""
    contracts = table["contract_id"].unique().to_pylist()
    contract, node = places(table, "contract_id", contracts), places(table, "node_id", network.nodes)
    return contracts, Vectors(contract, equals(table, "side", "load"), node, floats(table, column))


def check_nodes(db: Connection, networks: Networks) -> None:
    """Names every site in force whose node its period's network lacks."""
    sites = records(
        db,
        """
        select system, node_id, source_file, source_line, list(distinct [season, block]) as periods
        from (from int_legacy_node_means union all by name from fct_load_changes) as site
        where mean_mw > 0 and exists (
            from fct_assignable_rights as rights join dim_dft_periods as periods using (system, year, season, block)
            where rights.contract_id = site.contract_id and rights.season = site.season
                and in_force(periods.first_day, periods.first_day, site.valid_to))
        group by all order by source_file, source_line, node_id
        """,
    )
    known = {(period.system, *period[2:]): networks.of(period).position for period in run_periods(db)}
    lost = [site for site in sites if any(site["node_id"] not in known[site["system"], *p] for p in site["periods"])]
    if lost:
        raise BadData(unknown_nodes(lost, ()))


def feasible_rights(db: Connection) -> dict[str, pa.Table | None]:
    """Base 13.2.5. Identical problems are solved once."""
    networks, rules = Networks(db), rules_of(db)
    check_nodes(db, networks)
    solved: dict[tuple[object, ...], Allocation] = {}
    vectors, allocations, limits, cuts = Rows(), Rows(), Rows(), Rows()
    assignable = """
        select system, year, season, block, contract_id, side, node_id, assignable_mw::double as assignable_mw
        from fct_assignable_vectors where assignable_mw > 0"""
    for period, table in by_period(db, assignable).items():
        network = networks.of(period)
        contracts, asked = read_vectors(table, network, "assignable_mw")
        problem = (network, *(array.tobytes() for array in vars(asked).values()))
        if problem not in solved:
            with solving(period):
                solved[problem] = allocate(network, asked, rules)
        result = solved[problem]
        feasible = replace(asked, mw=balanced(asked.contract, asked.is_load, result.feasible_mw))
        vectors.add(period, {**{name: table[name] for name in table.column_names[4:]}, "feasible_mw": feasible.mw})
        allocations.add(period, {"contract_id": contracts, "feasible_mw": feasible.quantities()})
        for limit in np.flatnonzero(result.shadow_prices).tolist():
            _explain(period, network, limit, result.shadow_prices[limit], limits)
            _loading(period, network, limit, contracts, asked, feasible, cuts)
    return {
        "dft_vectors": vectors.table(),
        "dft_allocations": _with_quantities(db, allocations.table()),
        "dft_binding_limits": limits.table(),
        "dft_limit_usage": cuts.table(),
    }


def _explain(period: Period, network: Network, limit: int, shadow_price: float, rows: Rows) -> None:
    kind, name = network.limit_name(limit)
    bound, limit_mw = ("max", network.upper[limit]) if shadow_price > 0 else ("min", network.lower[limit])
    columns = {"kind": kind, "limit_id": name, "bound": bound, "limit_mw": limit_mw}
    rows.add(period, {**columns, "shadow_price": abs(shadow_price)})


def _loading(
    period: Period,
    network: Network,
    limit: int,
    contracts: list[str],
    asked: Vectors,
    given: Vectors,
    rows: Rows,
) -> None:
    """The flow that each contract's rights put on a binding limit, before and after the cut."""
    factor = network.shift_factors([limit])[0, asked.node] * np.where(asked.is_load, -1, 1)
    kind, name = network.limit_name(limit)
    flows = {
        "assignable_flow_mw": np.bincount(asked.contract, factor * asked.mw),
        "feasible_flow_mw": np.bincount(given.contract, factor * given.mw),
    }
    rows.add(period, {"kind": kind, "limit_id": name, "contract_id": contracts, **flows})


def _with_quantities(db: Connection, feasible: pa.Table | None) -> pa.Table:
    """Every contract in force has a row, even with nothing to assign."""
    rights = db.sql("from fct_assignable_rights join dim_dft_periods using (system, year, season, block)")
    if feasible is None:
        return rights.select("*, 0 as feasible_mw").to_arrow_table()
    joined = rights.join(db.from_arrow(feasible), "system, year, season, block, contract_id", "left")
    return joined.select("* replace (coalesce(feasible_mw, 0) as feasible_mw)").to_arrow_table()


PUBLISHED_VECTORS = """
    select system, year, season, block, contract_id, side, node_id, feasible_mw::double as feasible_mw
    from dft_vectors"""


def network_solution(db: Connection) -> dict[str, pa.Table | None]:
    """The flows of the rights as they will be published, scaled up as in the test, from the independent power flow."""
    networks, rules, laws = Networks(db), rules_of(db), cache(Kirchhoff)
    labels = cache(_labels)
    nodes, flows = Rows(), Rows()
    for period, table in by_period(db, PUBLISHED_VECTORS).items():
        network = networks.of(period)
        _, vectors = read_vectors(table, network, "feasible_mw")
        generation, load = vectors.totals(network, vectors.mw / rules.capacity_share)
        with solving(period):
            found = laws(network).solve(generation, load, rules.losses)
        node_ids, limits = labels(network)
        nodes.add(
            period,
            {
                "node_id": node_ids,
                "generation_mw": generation,
                "load_mw": load,
                "make_up_mw": found.make_up_mw,
                "losses_mw": found.losses_mw,
                "loop_flow_mw": network.loop_flows,
                "angle_deg": np.degrees(found.angles_rad),
            },
        )
        losses = np.append(found.branch_losses_mw, np.full(len(network.interfaces), np.nan))
        flows.add(period, {**limits, "flow_mw": found.flows_mw, "losses_mw": losses})
    return {"dft_nodes": nodes.table(), "dft_flows": flows.table()}


def _labels(network: Network) -> tuple[pa.Array, dict[str, pa.Array]]:
    """The columns that every period on a network shares."""
    names = pa.array(network.nodes)
    none = pa.nulls(len(network.interfaces), pa.string())
    ends = {
        "from_node_id": pa.concat_arrays([names.take(network.starts), none]),
        "to_node_id": pa.concat_arrays([names.take(network.ends), none]),
    }
    limits = {name: pa.array(values, from_pandas=True) for name, values in limit_columns(network).items()}
    return names, {**limits, **ends}
