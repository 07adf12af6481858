"""Transmission rights, by system and year: the legacy allocation, and the auctions that follow it."""

from datetime import date

from cuadre.pipeline import Part, Pipeline

NETWORK_FEEDS = ("branches", "interfaces", "interface_limits", "loop_flows", "zone_factors")


def key_of(system: str, year: int) -> str:
    return f"{system}-{year}"


def _system_year(key: str) -> Part:
    system, year = key[:3], int(key[4:])
    return Part(key, date(year, 1, 1), date(year, 12, 31), {"system": system, "year": year})


DFT = Pipeline(
    "dft",
    _system_year,
    required_feeds=("accounts", "branches", "legacy_contracts"),
    shared_feeds=("accounts",),
)

DFT_AUCTION = Pipeline(
    "dft_auction",
    _system_year,
    required_feeds=("accounts", "branches"),
    shared_feeds=("accounts", "dft_holdings", "legacy_contracts", *NETWORK_FEEDS),
)
