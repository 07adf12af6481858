"""Homes with many units, each in a situation of its own."""

import csv
import io
from decimal import Decimal

from cuadre.warehouse.engine import records
from tests.harness import write

ACCOUNTS = ("A", "B", "PIE", "CIL", "LIE")
CURVE = {"fuel_id": "GAS", "heat_a": "0.002", "heat_b": 7, "heat_c": 100, "variable_cost": 40}
_DAILY = ("prices", "fuel_prices", "offers", "reserve_offers", "schedules")
_UNDATED = ("accounts", "offer_limits", "licences", "instructions", "measurements")


class Feeds:
    """Rows for any feed. A row is of `day`, or in force since 2015, unless it says otherwise."""

    def __init__(self, day):
        self.day = day
        self.rows = {"accounts": [{"account_id": name, "participant_id": name} for name in ACCOUNTS]}
        self.price(day, 1, 900)

    def add(self, feed, **row):
        dates = {"operating_day": self.day} if feed in _DAILY else {"valid_from": "2015-01-01"}
        self.rows.setdefault(feed, []).append(row if feed in _UNDATED else dates | row)

    def price(self, day, hour, pml, market="MDA", node_id="01N-230"):
        place = {"operating_day": day, "hour": hour, "market": market, "system": "SIN", "node_id": node_id}
        self.add("prices", **place, pml=pml, energy=pml, losses=0, congestion=0)

    def unit(self, name, parameters=None, shares=None, **registration):
        """`shares` gives each account's MW, the principal first. An account named for a contract holds one."""
        row = {"kind": "unit", "system": "SIN", "node_id": "01N-230", "account_id": "A", "capacity_mw": 300}
        if shares:
            row |= {"account_id": next(iter(shares)), "capacity_mw": sum(shares.values()), "upc": "dynamic"}
        self.add("resources", resource_id=name, **row | registration)
        for account, mw in (shares or {}).items():
            contract = account if account in ("PIE", "CIL") else "LIE"
            self.add("shares", resource_id=name, account_id=account, contract=contract, capacity_mw=mw)
        if parameters is not None:
            self.add("unit_parameters", resource_id=name, **parameters)

    def offer(self, name, hour=1, **row):
        usual = {"market": "MDA", "account_id": "A", "segment": 1, "up_to_mw": 300, "price": 100}
        self.add("offers", resource_id=name, hour=hour, **usual | row)

    def write(self, home, settings=None):
        return write(home, settings, **{feed: _as_csv(rows) for feed, rows in self.rows.items()})


def _as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def rows_of(db, table, resource_id, columns, where="true"):
    """Sorted rows as text, with numbers in their shortest form."""
    found = records(db, f"select {columns} from {table} where resource_id = ? and {where} order by all", [resource_id])
    return [" ".join(_text(value) for value in row.values()) for row in found]


def _text(value):
    if value is None:
        return "-"
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)
