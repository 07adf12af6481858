"""Times whole commands, with every check on: `python -m benchmarks.daily [MEASURE ...]`. Linux only."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from unittest.mock import patch

import duckdb

from benchmarks.market import NATIONAL, SMALL, TENFOLD, Size, write_market
from cuadre.columns import literal

FIRST = date(2024, 1, 1)
DEMOS = 9
CUADRE = (sys.executable, "-m", "orchestration")
MONTH = """
import sys, time, duckdb
started = time.perf_counter()
rows = duckdb.connect(sys.argv[1], read_only=True).sql('''
    select charge, sum(amount_mxn) from settlement_lines
    where account_id = 'GEN001' and operating_day between '2024-06-01' and '2024-06-30' group by all
''').fetchall()
assert rows
print(time.perf_counter() - started)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    """The peak of the resident memory of the command and its children together."""


def measure(*arguments: object) -> Cost:
    started, peak = time.perf_counter(), 0
    with subprocess.Popen([*CUADRE, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, _resident_bytes(process.pid))
            time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"cuadre {arguments[0]} failed")
    return Cost(time.perf_counter() - started, peak / 1e9)


def _resident_bytes(pid: int) -> int:
    with suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return own + sum(_resident_bytes(int(child)) for child in children)
    return 0


def days(count: int) -> list[date]:
    return [FIRST + timedelta(days=n) for n in range(count)]


def market(folder: Path, name: str, size: Size, count: int) -> Path:
    home = folder / name
    shutil.rmtree(home, ignore_errors=True)
    write_market(home, size, days(count))
    os.sync()
    return home


def run(home: Path, first: date, last: date | None = None) -> Cost:
    return measure("run", "--home", home, "--from", first, "--to", last or first)


def floor_seconds(home: Path) -> float:
    """DuckDB doing nothing but copying the same CSV files to Parquet."""
    started = time.perf_counter()
    with duckdb.connect() as db:
        for file in sorted(home.glob("landing/*/*.csv")):
            db.execute(f"copy (from read_csv({literal(file)})) to {literal(home / 'floor.parquet')}")
    return time.perf_counter() - started


def national(folder: Path) -> Iterator[str]:
    home = market(folder, "national", NATIONAL, 14)
    before = floor_seconds(home)
    cost = run(home, FIRST, days(14)[-1])
    floor = min(before, floor_seconds(home))
    yield f"14 national days: {cost.seconds:.1f} s, {cost.seconds / floor:.1f} times the floor of {floor:.1f} s"
    yield f"Peak memory: {cost.gigabytes:.2f} GB"


def tenfold(folder: Path) -> Iterator[str]:
    one, ten = (run(market(folder, "one-day", size, 1), FIRST) for size in (NATIONAL, TENFOLD))
    yield (
        f"One day at ten times the meters: {ten.seconds:.1f} s, {ten.seconds / one.seconds:.1f} times "
        f"the national day's {one.seconds:.1f} s, in {ten.gigabytes:.2f} GB"
    )


def small(folder: Path) -> Iterator[str]:
    first = statistics.median(run(market(folder, "small", SMALL, 1), FIRST).seconds for _ in range(3))
    yield f"One small day: {first:.1f} s"
    yield f"The same day again: {statistics.median(run(folder / 'small', FIRST).seconds for _ in range(3)):.2f} s"
    yield f"--help: {statistics.median(measure('--help').seconds for _ in range(5)):.2f} s"


def year(folder: Path) -> Iterator[str]:
    home = market(folder, "year", SMALL, 366)
    with (home / "cuadre.toml").open("a") as settings:
        settings.write("run.days_per_run = 61\n")
    run(home, FIRST, days(366)[-1])
    empty, full = [], []
    for day in days(369)[366:]:
        empty.append(run(market(folder, "small", SMALL, 1), FIRST).seconds)
        write_market(home, SMALL, [day])
        full.append(run(home, day).seconds)
    with_year, without = statistics.median(full), statistics.median(empty)
    yield f"One small day after a year: {with_year:.1f} s, {with_year / without:.2f} times an empty home's"
    query = [sys.executable, "-c", MONTH, str(home / "cuadre.duckdb")]
    seconds = statistics.median(float(subprocess.check_output(query)) for _ in range(3))
    yield f"An account's month from a year, opening included: {seconds:.2f} s"


def demo(folder: Path) -> Iterator[str]:
    """As on a new installation: the dbt project is not parsed yet. The floor is only importing the libraries."""
    seconds, ratios = [], []
    for n in range(DEMOS):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", "import dagster, dbt.cli.main, great_expectations"], check=True)
        floor = time.perf_counter() - started
        with patch.dict(os.environ, CUADRE_CACHE_FOLDER=str(folder / f"cache-{n}")):
            seconds.append(measure("demo", "--home", folder / f"demo-{n}").seconds)
        ratios.append(seconds[-1] / floor)
    yield (
        f"The demo: {statistics.median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f}), "
        f"{statistics.median(ratios):.1f} times the floor"
    )


MEASURES: dict[str, Callable[[Path], Iterator[str]]] = {f.__name__: f for f in (national, tenfold, small, year, demo)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"any of {', '.join(MEASURES)}; default all")
    names = parser.parse_args().measures or list(MEASURES)
    if unknown := set(names) - set(MEASURES):
        parser.error(f"there is no measure {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        # The first run after an installation parses the dbt project, once.
        run(market(Path(folder), "small", SMALL, 1), FIRST)
        for name in names:
            for line in MEASURES[name](Path(folder)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
