"""Writes a seeded synthetic market of any size into a home."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

import duckdb

from cuadre.columns import literal

REGISTRY = ("accounts", "resources", "shares", "meters", "tariffs", "unit_parameters", "dft_holdings")
DAILY = ("measurements", "prices", "schedules", "instructions", "licences", "offers", "fuel_prices", "bilaterals")


@dataclass(frozen=True)
class Size:
    units: int
    loads: int
    nodes: int
    seed: int = 2024


SMALL = Size(units=10, loads=10, nodes=20)
NATIONAL = Size(units=1_000, loads=4_000, nodes=2_600)
TENFOLD = Size(units=10_000, loads=40_000, nodes=2_600)


def write_market(home: Path, size: Size, days: Iterable[date]) -> None:
    """One file for each feed and day. The days must have 24 hours, as all have had in SIN since 2023."""
    with duckdb.connect() as db:
        for name, value in {**asdict(size), "day": date.min}.items():
            db.execute(f"set variable {name} = ?", [value])
        db.execute(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8"))

        def write(feed: str, name: object) -> None:
            file = home / "landing" / feed / f"{name}.csv"
            file.parent.mkdir(parents=True, exist_ok=True)
            db.execute(f"copy {feed} to {literal(file)}")

        for feed in REGISTRY:
            write(feed, feed)
        for day in days:
            db.execute("set variable day = ?", [day])
            for feed in DAILY:
                write(feed, day)
    (home / "cuadre.toml").write_text('scope = "market"\n', encoding="utf-8")
