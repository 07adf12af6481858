"""A seeded market in all three systems, with every charge's feeds and figures that do not round well."""

import random
from collections import defaultdict
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from cuadre.demo.writer import write_rows
from cuadre.feeds.definitions.offers import RESERVE_PRODUCTS
from cuadre.home import Home
from cuadre.market import MARKETS, TIME_ZONES

ACCOUNTS = [f"A{n}" for n in range(6)]
SETTINGS = """
deviations.band_percent = 7.5
deviations.penalty_price = 123.45
reserves.regulation_standard_percent = 90
"""


def write_market(folder, feeds, scope="market", shuffle=None):
    for feed, rows in feeds.items():
        write_rows(Home.at(folder), feed, shuffle.sample(rows, len(rows)) if shuffle else rows)
    (folder / "cuadre.toml").write_text(f'scope = "{scope}"{SETTINGS}')
    return folder


def hour_ends(day, system):
    zone = ZoneInfo(TIME_ZONES[system])
    start, end = (datetime.combine(day + timedelta(days=n), time(), zone).astimezone(UTC) for n in (0, 1))
    return {n: start + timedelta(hours=n) for n in range(1, (end - start) // timedelta(hours=1) + 1)}


class RandomMarket:
    def __init__(self, seed, days):
        self.chance = random.Random(seed)
        self.days = days
        self.feeds = defaultdict(list)
        self.dated = {"valid_from": days[0], "valid_to": days[-1]}
        self.feeds["accounts"] = [{"account_id": name, "participant_id": f"P{name}"} for name in ACCOUNTS]
        self.add("fund_periods", **self.dated, last_day_mxn=self.figure(1000, 9000, 2))
        for tariff in ("transmission", "distribution", "operator"):
            for kind in ("unit", "load"):
                self.add("tariffs", tariff=tariff, kind=kind, price=self.figure(1, 90, 4), **self.dated)
        for day in days:
            for item, account in (("legacy_deficit", "A0"), ("fund_refund", ""), ("bad_debt", "")):
                self.add("other_amounts", operating_day=day, item=item, account_id=account, **self.amount())
        for system in TIME_ZONES:
            self.system(system)

    def add(self, feed, **row):
        self.feeds[feed].append(row)

    def figure(self, low, high, places=3):
        return Decimal(self.chance.randint(low * 10**places, high * 10**places)).scaleb(-places)

    def amount(self):
        return {"amount_mxn": self.figure(1, 99999, 2)}

    def system(self, system):
        nodes, hub = [f"01{system}-115", f"02{system}-230", f"ZONA {system}"], f"HUB {system}"
        pick = self.chance.choice
        kinds = ("unit", "unit", "unit", "load", "load", "load", "load", "import", "export")
        resources = [
            {"resource_id": f"{system}-{n}", "kind": kind, "account_id": pick(ACCOUNTS)}
            | {"node_id": nodes[n % 3] if kind == "load" else pick(nodes[:2])}
            for n, kind in enumerate(kinds)
        ]
        for resource in resources:
            self.add("resources", **resource, system=system, capacity_mw=100, **self.dated)
            name = resource["resource_id"]
            self.add("meters", meter_id=name, resource_id=name, role="main", minutes=60, **self.dated)
        for node in nodes[:2]:
            self.add("distributed_nodes", node_id=hub, member_node_id=node, weight=self.figure(1, 3))
        for block in range(1, 7):
            origin, destination = self.chance.sample([*nodes, hub], 2)
            right = {"dft_id": f"{system}{block}", "account_id": pick([*ACCOUNTS, *["MEM-DFT-DEPOSIT"] * 3])}
            path = {"origin_node_id": origin, "destination_node_id": destination}
            self.add("dft_holdings", **right, **path, system=system, block=block, mw=self.figure(1, 50), **self.dated)
        for account in self.chance.sample(ACCOUNTS, 3):
            whose = {"account_id": account, "system": system}
            self.add("coverage_deficits", **whose, percent=self.figure(1, 33), **self.dated)
            self.add("yearly_purchases", **whose, year=self.days[0].year - 1, mwh=self.figure(1, 9999))
        self.add("approved_losses", zone_id=nodes[2], percent=self.figure(1, 15), **self.dated)
        self.add("isolated_supply", resource_id=f"{system}-3", **self.dated)
        self.add("reserve_zones", node_id=nodes[0], zone_id="NORTE", **self.dated)
        self.add("reserve_compliance", resource_id=f"{system}-0", product="regulation", percent=50, **self.dated)
        for unit, price in ((1, 9000), (2, 1)):
            self.add("protocol_contracts", resource_id=f"{system}-{unit}", price=price, **self.dated)
        cost = {"cost_id": system, "kind": "works", "account_id": pick(ACCOUNTS)}
        self.add("protocol_costs", **cost, system=system, **self.amount(), **self.dated)
        for day in self.days:
            for item, zone in (("market_losses", ""), ("international_imbalance", ""), ("zone_losses", nodes[2])):
                self.add("other_amounts", operating_day=day, item=item, system=system, zone_id=zone, **self.amount())
            for hour, ends in hour_ends(day, system).items():
                when = {"operating_day": day, "hour": hour}
                self.prices(when | {"system": system}, nodes)
                self.trades(when | {"system": system}, [*nodes, hub], pick(resources)["resource_id"])
                for resource in resources:
                    self.energy(when, ends, resource)

    def prices(self, where, nodes):
        for market in MARKETS:
            energy = self.figure(-100, 3000, 2)
            for node in nodes:
                parts = {"energy": energy, "losses": self.figure(-50, 90, 2), "congestion": self.figure(-300, 300, 2)}
                pml = sum(parts.values()) + Decimal(self.chance.randint(-2, 2)) / 100
                self.add("prices", **where, market=market, node_id=node, pml=pml, **parts)
            for zone in ("NORTE", where["system"]):
                for product in RESERVE_PRODUCTS[:2]:
                    price = self.figure(0, 200, 2)
                    self.add("reserve_prices", **where, market=market, zone_id=zone, product=product, price=price)

    def trades(self, where, nodes, resource):
        pick = self.chance.choice
        seller, buyer = self.chance.sample(ACCOUNTS, 2)
        terms = pick(
            [
                {"market": pick(MARKETS), "node_id": pick(nodes), "mwh": self.figure(0, 40)},
                {"market": "MTR", "node_id": pick(nodes), "resource_id": resource, "percent": self.figure(0, 100)},
                {"market": pick(MARKETS), "node_id": "NORTE", "mwh": self.figure(0, 9), "product": "regulation"},
            ]
        )
        parties = {"seller_account_id": seller, "buyer_account_id": buyer}
        self.add("bilaterals", bilateral_id=where["system"], **where, **parties, **terms)
        position = {"node_id": pick(nodes), "side": pick(["buy", "sell"]), "mwh": self.figure(0, 20)}
        self.add("virtual_positions", **where, account_id=buyer, **position)
        owed = {"market": pick(MARKETS), "zone_id": "NORTE", "product": "regulation", "mw": self.figure(0, 2)}
        self.add("reserve_obligations", **where, account_id=seller, **owed)

    def energy(self, when, ends, resource):
        holder = {name: resource[name] for name in ("resource_id", "account_id")}
        injects = resource["kind"] in ("unit", "import")
        # Nobody withdraws in hour 3, whose pools go by the day's purchases.
        is_idle = self.chance.random() < 0.2 or (when["hour"] == 3 and not injects)
        scheduled, metered = (0, 0) if is_idle else (self.figure(0, 90), self.figure(0, 90000))
        self.add("schedules", **when, market="MDA", **holder, mwh=scheduled)
        channels = {"delivered_kwh": metered * injects, "received_kwh": metered * (not injects)}
        self.add("measurements", meter_id=resource["resource_id"], interval_end=ends.isoformat(), **channels)
        if resource["kind"] == "unit":
            costs = {"start_cost": self.figure(0, 9000, 2), "no_load_cost": self.figure(0, 900, 2)}
            for segment in (1, 2):
                curve = {"segment": segment, "up_to_mw": 40 * segment, "price": 900 * segment + self.figure(0, 900, 2)}
                self.add("offers", **when, market="MDA", **holder, **costs, **curve)
            product = self.chance.choice(RESERVE_PRODUCTS[:2])
            for market in MARKETS[: self.chance.randint(0, 2)]:
                self.add("reserve_awards", **when, market=market, **holder, product=product, mw=self.figure(0, 9))
