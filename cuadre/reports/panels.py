"""The page's charts: a unit's day of segregation, and a node's prices."""

import math
from datetime import timedelta
from decimal import Decimal
from itertools import accumulate

from cuadre.reports.charts import Plot
from cuadre.reports.period import Period
from cuadre.statements.versions import Row

MOST_UNIT_DAYS = 60
MOST_NODES = 12
_INTERVALS = 12
_DAY_LABELS = 8

# Jointly owned units come first, and among them the days with most to see.
_UNIT_DAYS = """
    with intervals as (
        select operating_day, resource_id, count(*) as holders, sum(available_mw) as available_mw,
            bool_or(quality = 'estimated') as is_estimated
        from segregation_intervals
        group by operating_day, resource_id, hour, "interval"
    )
    select operating_day, resource_id, max(holders) > 1 as is_shared, max(holders) as holders,
        count(distinct available_mw) - 1 + bool_or(is_estimated)::integer as events
    from intervals
    group by operating_day, resource_id
    qualify is_shared = max(is_shared) over ()
    order by events desc, holders desc, resource_id, operating_day
"""

# The principal is at the bottom, and the others follow in the order in which they are filled.
_SHARES = """
    select operating_day, resource_id, account_id, contract,
        coalesce(if(upc = 'dynamic', shares.capacity_mw, null), resources.capacity_mw) as capacity_mw,
        sum(energy_mwh) as energy_mwh,
        list(energy_mwh::double * 12 order by hour, "interval") as output,
        list(coalesce(instruction_mw, 0)::double order by hour, "interval") as instructed,
        list(available_mw::double order by hour, "interval") as available,
        list(mode order by hour, "interval") as modes,
        list(quality = 'estimated' order by hour, "interval") as estimated
    from segregation_intervals
    semi join (select unnest(?, recursive := true)) using (operating_day, resource_id)
    join (select * rename (account_id as principal) from raw_resources where {in_force}) as resources
        using (operating_day, resource_id)
    left join (from raw_shares where {in_force}) as shares using (operating_day, resource_id, account_id)
    group by operating_day, resource_id, account_id, contract, 5, principal
    order by resource_id, operating_day, account_id <> principal, contract, account_id
""".format(in_force="operating_day between valid_from and coalesce(valid_to, operating_day)")

_NODES = """
    select system, node_id from settlement_lines
    where charge = 'energy' and node_id is not null
    group by all
    order by sum(abs(amount_mxn)) desc, system, node_id
"""

_PRICES = """
    select system, node_id, market, operating_day, list(hour) as hours, list(pml) as prices
    from prices
    semi join (select unnest(?, recursive := true)) using (system, node_id)
    group by all
"""


def segregation_panels(period: Period) -> tuple[list[Row], int]:
    """The charts, with the one to open on marked, and how many units' days there are."""
    ranked = [{name: row[name] for name in ("operating_day", "resource_id")} for row in period.records(_UNIT_DAYS)]
    holders: dict[tuple[object, ...], list[Row]] = {}
    for share in period.records(_SHARES, [ranked[:MOST_UNIT_DAYS]]) if ranked else ():
        holders.setdefault((share["operating_day"], share["resource_id"]), []).append(share)
    panels = [_segregation(shares) | {"is_first": key == tuple(ranked[0].values())} for key, shares in holders.items()]
    return panels, len(ranked)


def _segregation(shares: list[Row]) -> Row:
    def stacked(name: str) -> list[list[float]]:
        return list(accumulate((share[name] for share in shares), lambda a, b: list(map(sum, zip(a, b, strict=True)))))

    first, output, instructed = shares[0], stacked("output"), stacked("instructed")
    capacity = float(sum(share["capacity_mw"] for share in shares))
    is_known = all(value is not None for share in shares for value in share["available"])
    available = [min(capacity, value) for value in stacked("available")[-1]] if is_known else [capacity]
    plot = Plot.around(len(first["output"]), [capacity, *output[-1], *instructed[-1]])
    return {
        "name": f"{first['resource_id']} · {first['operating_day']}",
        "plot": plot,
        "marks": [(plot.x(hour * _INTERVALS + _INTERVALS / 2), hour + 1) for hour in range(plot.steps // _INTERVALS)],
        "shares": [share | {"area": plot.area(top)} for share, top in zip(shares, output, strict=True)],
        "instructions": list(map(plot.line, instructed)),
        "cut": plot.area(available, capacity) if capacity - min(available) > 1e-3 else None,
        "modes": plot.bands(first["modes"]),
        "estimates": plot.bands(first["estimated"]),
    }


def price_panels(period: Period) -> tuple[list[Row], int]:
    """A chart for each of the nodes at which most is settled, and how many nodes there are."""
    nodes = period.records(_NODES)
    rows = period.records(_PRICES, [nodes[:MOST_NODES]]) if nodes else []
    panels = [
        _prices(node, [row for row in rows if (row["system"], row["node_id"]) == tuple(node.values())])
        for node in nodes[:MOST_NODES]
    ]
    return [panel | {"is_first": at == 0} for at, panel in enumerate(panels)], len(nodes)


def _prices(node: Row, rows: list[Row]) -> Row:
    first, last = min(row["operating_day"] for row in rows), max(row["operating_day"] for row in rows)
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    lengths = dict.fromkeys(days, 24) | {row["operating_day"]: 0 for row in rows}
    given: dict[str, dict[object, Decimal]] = {"MDA": {}, "MTR": {}}
    for row in rows:
        day = row["operating_day"]
        lengths[day] = max(lengths[day], *row["hours"])
        given[row["market"]] |= {(day, hour): price for hour, price in zip(row["hours"], row["prices"], strict=True)}
    hours = [(day, hour) for day in days for hour in range(1, lengths[day] + 1)]
    plot = Plot.around(len(hours), (float(price) for prices in given.values() for price in prices.values()))
    starts = list(accumulate(lengths.values(), initial=0))
    every = math.ceil(len(days) / _DAY_LABELS)
    marks = [(plot.x(starts[n] + lengths[day] / 2), day) for n, day in enumerate(days) if n % every == 0]
    return {
        "name": f"{node['node_id']} · {node['system']}",
        "plot": plot,
        "marks": marks if len(days) > 1 else [(plot.x(hour - 0.5), hour) for _, hour in hours],
        "dividers": [plot.x(start) for start in starts[1:-1]] if every == 1 else [],
        "series": [
            {
                "market": market,
                "line": plot.line([float(prices[hour]) if hour in prices else None for hour in hours]),
                "mean": sum(prices.values()) / len(prices),
            }
            for market, prices in given.items()
            if prices
        ],
    }
