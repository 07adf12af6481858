"""Making homes, running commands and reading what they publish."""

import csv
import os
import subprocess
import sys
from datetime import timedelta
from decimal import Decimal, InvalidOperation
from pathlib import Path
from textwrap import dedent

import duckdb
import pytest
from click.testing import CliRunner

from cuadre.errors import CuadreError
from orchestration.cli import cuadre as cli

ROOT = Path(__file__).resolve().parents[1]
TOTALS = "select version, sum(amount_mxn) from settlement_lines group by operating_day, version order by operating_day"


def shared(*path):
    """Real files and cases that are kept beside the project, not in it."""
    found = ROOT.parent.joinpath("shared", *path)
    if not found.exists():
        pytest.skip(f"{'/'.join(path)} is kept outside the project, and is not here")
    return found


def write(home, settings=None, **feeds):
    """Writes each feed's CSV text to `landing/<feed>/<feed>.csv`."""
    for feed, text in feeds.items():
        file = home / "landing" / feed / f"{feed}.csv"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(dedent(text).strip() + "\n", encoding="utf-8")
    if settings is not None:
        (home / "cuadre.toml").write_text(dedent(settings), encoding="utf-8")
    return home


def edit(home, feed, old, new):
    """Replaces text in a file that `write` made."""
    file = home / "landing" / feed / f"{feed}.csv"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def flat_prices(days, nodes=("01N-230",), mda=1000, mtr=1200, system="SIN"):
    """`days` gives each day's number of hours. A market whose price is None has no rows."""
    rows = [
        f"{day},{hour},{market},{system},{node},{price},{price},0,0"
        for day, hours in days.items()
        for market, price in (("MDA", mda), ("MTR", mtr))
        for node in nodes
        for hour in range(1, hours + 1)
        if price is not None
    ]
    return "\n".join(["operating_day,hour,market,system,node_id,pml,energy,losses,congestion", *rows])


def hourly_readings(day, delivered_kwh, meter="M1"):
    stamps = [*(f"{day} {hour:02}:00" for hour in range(1, 24)), f"{day + timedelta(days=1)} 00:00"]
    return "\n".join(f"{meter},{stamp},{delivered_kwh},0" for stamp in stamps)


def one_unit(home, *days):
    """A unit scheduled for 10 MWh in hour 1 at $1,000, which delivers 12 MWh in every hour at $1,200."""
    return write(
        home,
        accounts="account_id,participant_id\nA1,P1",
        resources="resource_id,kind,system,node_id,account_id,capacity_mw,valid_from\n"
        "U1,unit,SIN,01N-230,A1,50,2016-01-01",
        meters="meter_id,resource_id,role,minutes,valid_from\nM1,U1,main,60,2016-01-01",
        measurements="meter_id,interval_end,delivered_kwh,received_kwh\n"
        + "\n".join(hourly_readings(day, 12000) for day in days),
        schedules="operating_day,hour,market,resource_id,account_id,mwh\n"
        + "\n".join(f"{day},1,MDA,U1,A1,10" for day in days),
        prices=flat_prices(dict.fromkeys(days, 24)),
    )


def cuadre(home, *arguments, exit_code=0):
    """Runs a command in this process, which spares the imports, and returns all that it printed."""
    result = CliRunner().invoke(cli, [*map(str, arguments), "--home", str(home)])
    output = result.output
    if isinstance(result.exception, CuadreError):
        output += str(result.exception)
    elif result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    assert result.exit_code == exit_code, output
    return output


def process(home, *arguments, environment=None, **options):
    """Starts a command as a real process."""
    return subprocess.Popen(
        [sys.executable, "-m", "orchestration", *map(str, arguments), "--home", str(home)],
        env={**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )


def published(home, sql, *parameters):
    """Rows from `cuadre.duckdb`, opened as an analyst would."""
    with duckdb.connect(home / "cuadre.duckdb", read_only=True) as db:
        return db.execute(sql, parameters).fetchall()


def differences(home, expected_file, tolerance=0):
    """How a published table departs from `<table>[.anything].csv`.

    The table is grouped by the file's other columns. Its last column is added up if it is a number, and must
    otherwise have the one value given. A group that the file lists as 0 or empty may be absent.
    """
    header, *rows = csv.reader(expected_file.read_text(encoding="utf-8").splitlines())
    assert rows, f"{expected_file} expects nothing"
    keys = ", ".join(f"""coalesce("{name}"::varchar, '')""" for name in header[:-1])
    sql = f'select {keys}, list("{header[-1]}") from {expected_file.name.split(".")[0]} group by all'
    found = {tuple(row[:-1]): [value for value in row[-1] if value is not None] for row in published(home, sql)}
    wrong = []
    for *key, expected in rows:
        values = found.get(tuple(key), [])
        try:
            matches = abs(Decimal(expected) - sum(values)) <= Decimal(tolerance)
        except (InvalidOperation, TypeError):
            matches = set(map(str, values)) == {expected} - {""}
        if not matches:
            wrong.append((*key, f"expected {expected}", f"found {values}"))
    return wrong
