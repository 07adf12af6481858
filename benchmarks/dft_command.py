"""The whole `cuadre dft` command: one lossless year against plain LPs, and with --all-years 2016 to 2035 with losses.

python -m benchmarks.dft_command CASE.m
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

from benchmarks.dft_case import write_home
from benchmarks.dft_solver import problems, read_network, timed, with_linprog


def run(case: Path, folder: Path, losses: bool, *years: str) -> tuple[float, float, list[float]]:
    """The command's seconds and peak megabytes in a new home, and each problem's total."""
    home = Path(tempfile.mkdtemp(dir=folder))
    write_home(case, home, losses)
    start = time.perf_counter()
    command = [sys.executable, "-m", "orchestration", "dft", "--system", "SIN", *years, "--home", str(home)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    print(f"({usage.ru_utime + usage.ru_stime:.1f} s of processor time)")
    if status:
        raise SystemExit("cuadre dft failed.")
    with duckdb.connect(home / "cuadre.duckdb", read_only=True) as db:
        totals = db.sql("select year, season, block, sum(feasible_mw) from dft_allocations group by all order by all")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return seconds, megabytes, [float(row[-1]) for row in totals.fetchall()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="a MATPOWER file")
    parser.add_argument("--all-years", action="store_true")
    options = parser.parse_args()
    # dbt's project is parsed once after installing. That is not part of a run.
    subprocess.run([sys.executable, "-c", "from orchestration import dbt; dbt.manifest_json()"], check=True)
    network = read_network(options.case)
    year, before = problems(options.case, network), time.process_time()
    plain, expected = timed(with_linprog, network, year)
    print(f"({time.process_time() - before:.1f} s of processor time)")
    print(f"linprog alone, 24 problems: {plain:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes, totals = run(options.case, Path(folder), False, "--year", "2016")
        gap = abs(expected - totals).max()
        print(f"cuadre dft, one year: {seconds:.1f} s, {seconds / plain:.2f} times linprog, {megabytes:.0f} MB")
        print(f"Its totals are within {gap:.1e} MW of linprog's")
        if options.all_years:
            seconds, megabytes, totals = run(options.case, Path(folder), True, "--year", "2016", "--to-year", "2035")
            print(
                f"cuadre dft, {len(totals)} problems ({len(set(totals))} distinct totals) with losses: "
                f"{seconds:.1f} s, {seconds / plain:.1f} times linprog, {megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main()
