"""A made-up legacy market on any MATPOWER network: one basic supplier and 40 contracts."""

import csv
import shutil
from pathlib import Path

import numpy as np

from cuadre.dft.periods import BLOCKS, SEASONS
from cuadre.feeds.layouts import matpower

BUS_LOAD, GENERATOR_STATUS, GENERATOR_MOST = 2, 7, 8
SEASON_LEVEL = dict(zip(SEASONS, (0.88, 1.0, 1.06, 0.92), strict=True))
BLOCK_LEVEL = dict(zip(BLOCKS, (0.8, 0.82, 0.98, 1.05, 1.08, 0.97), strict=True))


def usage(case: Path, contracts: int = 40, seed: int = 1) -> list[tuple[str, str, str, str, int, int, float]]:
    """Rows of `legacy_usage`. The supplier has the case's plants and loads; a contract has 2 plants and 8 loads."""
    text, random = case.read_text(), np.random.default_rng(seed)
    plants = [
        (str(row[0]), float(row[GENERATOR_MOST]))
        for _, row in matpower.matrix(text, "gen")
        if row[GENERATOR_STATUS] > 0 and row[GENERATOR_MOST] > 0
    ]
    loads = [(str(row[0]), float(row[BUS_LOAD])) for _, row in matpower.matrix(text, "bus")]
    loads = [(node, mw) for node, mw in loads if mw > 0]
    demand = sum(mw for _, mw in loads)
    output = 1.03 * demand / sum(mw for _, mw in plants)
    sites = [("SSB", "generation", node, mw * output) for node, mw in plants]
    sites += [("SSB", "load", node, mw) for node, mw in loads]
    for number in range(1, contracts + 1):
        size = demand * random.uniform(0.001, 0.005)
        for side, places, count in (("generation", plants, 2), ("load", loads, 8)):
            for place in random.choice(len(places), count):
                sites.append((f"CIL{number:02}", side, places[place][0], size / count))
    return [
        (contract, f"S{site}", side, node, season, block, round(mw * level * random.uniform(0.85, 1.15), 3))
        for season in SEASONS
        for block in BLOCKS
        for level in [SEASON_LEVEL[season] * BLOCK_LEVEL[block]]
        for site, (contract, side, node, mw) in enumerate(sites)
    ]


def write_home(case: Path, home: Path, losses: bool) -> None:
    """Two contracts expire late in each year from 2016, so that no two of the 480 problems are the same."""
    rows = usage(case)
    names = sorted({row[0] for row in rows})
    ends = [f"{2016 + n // 2}-{('11-15', '12-31')[n % 2]}" for n in range(len(names) - 1)] + [""]
    feeds = {
        "accounts": [("account_id", "participant_id"), *zip(names, names, strict=True)],
        "legacy_contracts": [
            ("contract_id", "kind", "system", "account_id", "valid_to"),
            *((name, name[:3], "SIN", name, end) for name, end in zip(names, ends, strict=True)),
        ],
        "legacy_usage": [("contract_id", "site_id", "side", "node_id", "season", "block", "mw"), *rows],
    }
    for feed, table in feeds.items():
        (home / "landing" / feed).mkdir(parents=True)
        with (home / "landing" / feed / f"{feed}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(table)
    (home / "landing/branches/SIN").mkdir(parents=True)
    shutil.copyfile(case, home / "landing/branches/SIN" / case.name)
    (home / "cuadre.toml").write_text(f"[dft]\nlosses = {str(losses).lower()}\n")
