"""A six-node network, the legacy contracts on it, and an auction for the week's season."""

from collections.abc import Mapping
from typing import Any

from cuadre.demo.fleet import NORTH_TO_CENTRE_MW, SYSTEM
from cuadre.demo.market import Market
from cuadre.demo.writer import Files, Rows

NOA, NOB, NOC, CEA, CEB, CEC = "91NOA-400", "91NOB-230", "91NOC-115", "92CEA-400", "92CEB-230", "92CEC-115"
NORTH, CENTRE = "NORTE DEMO", "CENTRO DEMO"
TIES = ((NOA, CEA), (NOB, CEB))
LINES = ((NOA, NOB), (NOA, NOC), (NOB, NOC), *TIES, (CEA, CEB), (CEA, CEC), (CEB, CEC))
ZONES = {NORTH: {NOB: 0.4, NOC: 0.6}, CENTRE: {CEA: 0.2, CEB: 0.3, CEC: 0.5}}
BLOCK_LEVELS = (0.72, 0.75, 0.92, 1.0, 1.05, 1.02)

# Each contract's account, and its mean generation and load.
CONTRACTS = {
    "SSB-BASICO": ("BASICO-01", {NOA: 290, NOB: 250, CEA: 400, CEB: 190}, {NORTH: 200, CENTRE: 880}),
    "CIL-MEZQUITE": ("GI-01", {NOA: 50, CEB: 140}, {CENTRE: 150, CEC: 30}),
    "CIL-LLANO": ("BRISA-01", {NOC: 45}, {CEC: 50}),
    "CIL-NOGAL": ("ALBA-01", {NOB: 25}, {CEB: 25}),
}
DECISIONS = (("CIL-LLANO", "2017-03-14", "accept"), ("CIL-NOGAL", "2017-06-02", "decline"))
# Each bid is made for every block: account, origin, destination, MW and price.
BIDS = (
    ("ALBA-01", NOA, CEA, 70, 210),
    ("DELTA-01", NOB, CENTRE, 60, 160),
    ("BRISA-01", NOB, CEB, 90, 120),
    ("CUMBRE-01", CEA, NOA, 15, -90),
)


def _rows(header: str, *rows: tuple[Any, ...]) -> Rows:
    return [dict(zip(header.split(), row, strict=True)) for row in rows]


def _rights(market: Market) -> Mapping[str, Rows]:
    year = market.days[0].year
    usage = (
        (contract, f"{side} at {node}", side, node, block, round(mw * level, 1))
        for contract, (_, *sides) in CONTRACTS.items()
        for side, means in zip(("generation", "load"), sides, strict=True)
        for node, mw in means.items()
        for block, level in enumerate(BLOCK_LEVELS, 1)
    )
    bids = (
        (f"{bid[0]}-B{block}", SYSTEM, year, 4, block, f"{year}-09-20", *bid) for bid in BIDS for block in range(1, 7)
    )
    return {
        "branches": _rows(
            "system branch_id from_node_id to_node_id r_pu x_pu limit_mw",
            *((SYSTEM, f"{start}/{end}", start, end, 0.002, 0.025, 600) for start, end in LINES),
        ),
        "interfaces": _rows(
            "system interface_id branch_id coefficient",
            *((SYSTEM, "NORTE-CENTRO", f"{start}/{end}", 1) for start, end in TIES),
        ),
        "interface_limits": _rows(
            "system interface_id min_mw max_mw", (SYSTEM, "NORTE-CENTRO", -NORTH_TO_CENTRE_MW, NORTH_TO_CENTRE_MW)
        ),
        "zone_factors": _rows(
            "system zone_id node_id weight",
            *((SYSTEM, zone, node, weight) for zone, nodes in ZONES.items() for node, weight in nodes.items()),
        ),
        "legacy_contracts": _rows(
            "contract_id kind system account_id",
            *((contract, contract[:3], SYSTEM, account) for contract, (account, *_) in CONTRACTS.items()),
        ),
        "legacy_usage": _rows("contract_id site_id side node_id block mw", *usage),
        "legacy_decisions": _rows("contract_id notified_on decision", *DECISIONS),
        "dft_bids": _rows(
            "bid_id system year season block held_on account_id origin_node_id destination_node_id mw price", *bids
        ),
    }


RIGHTS = Files(_rights, settings='dft.intermediation_account = "GI-01"')
