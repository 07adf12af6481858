import csv
import io
import json
import shutil
from decimal import Decimal

import duckdb
import pytest

from tests.harness import cuadre, published

LINES = "select account_id, quantity_mwh, amount_mxn from settlement_lines order by 1"


def test_an_exported_database_needs_no_home(awkward, tmp_path):
    home = shutil.copytree(awkward[0], tmp_path / "home")
    cuadre(home, "export", tmp_path / "sent" / "cuadre.duckdb")
    tables = published(home, "select view_name from duckdb_views() where not internal order by 1")
    lines = published(home, LINES)
    shutil.rmtree(home)

    sent = tmp_path / "sent"
    assert [file.name for file in sent.iterdir()] == ["cuadre.duckdb"]
    assert published(sent, LINES) == lines
    assert published(sent, "select table_name from duckdb_tables() where comment is not null order by 1") == tables
    (tags,) = published(sent, "select tags from duckdb_databases() where database_name = 'cuadre'")[0]
    assert tags["storage_version"].startswith("v1.0.0")


def test_parquet_is_exact_and_csv_keeps_text_from_being_run(awkward, tmp_path):
    home, texts = awkward
    for kind in ("parquet", "csv"):
        cuadre(home, "export", tmp_path, "--format", kind, "--table", "settlement_lines")

    parquet = LINES.replace("settlement_lines", f"'{tmp_path}/settlement_lines.parquet'")
    assert duckdb.sql(parquet).fetchall() == [(t, Decimal("-1.234567"), Decimal("-1234.5")) for t in sorted(texts)]
    rows = list(csv.DictReader((tmp_path / "settlement_lines.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {row["account_id"] for row in rows} == {"'=1+1", "'@SUM(A1)"} | set(texts) - {"=1+1", "@SUM(A1)"}
    assert {row["amount_mxn"] for row in rows} == {"-1234.50"}
    later = ("--format", "csv", "--table", "settlement_lines", "--from", "2018-01-16")
    assert "already there" in cuadre(home, "export", tmp_path, *later, exit_code=2)
    assert "with 0 rows" in cuadre(home, "export", tmp_path, *later, "--overwrite")


@pytest.mark.parametrize("target", ["cuadre.duckdb", "store/ledger.json", "landing/prices/a.duckdb"])
def test_an_export_never_goes_over_the_home(awkward, target):
    assert "part of the home" in cuadre(awkward[0], "export", awkward[0] / target, "--overwrite", exit_code=2)


def test_sql_gives_a_table_csv_or_json(awkward):
    home = awkward[0]
    query = "select account_id, total_mxn from payment_calendar where account_id = '=1+1'"
    assert cuadre(home, "sql", query).split() == ["account_id", "total_mxn", "=1+1", "-1,432.02"]
    assert list(csv.reader(io.StringIO(cuadre(home, "sql", query, "--format", "csv"))))[1] == ["'=1+1", "-1432.02"]
    assert json.loads(cuadre(home, "sql", query, "--format", "json")) == [
        {"account_id": "=1+1", "total_mxn": "-1432.02"}
    ]


@pytest.mark.parametrize(
    ("query", "exit_code", "message"),
    [
        ((), 0, "settlement_lines"),
        (("from range(300)",), 0, "Only the first 200 rows"),
        (("from settlement_line",), 2, "settlement_lines"),
        (("pivot (select 'MDA' as market, 1234 as mxn) on market using sum(mxn)",), 0, "MDA\n1234"),
        (("/* añejó; */ pivot (select 'año;' as a, 1 as n) on a using sum(n); -- é",), 0, "año;"),
        (("copy (pivot (select 'a' as a) on a) to '/dev/null'",), 2, "cannot be changed"),
        (("create table t as pivot (select 'a' as a) on a",), 2, "cannot be changed"),
        (("delete from statements",), 2, "cannot be changed"),
    ],
)
def test_sql_helps(awkward, query, exit_code, message):
    assert message in cuadre(awkward[0], "sql", *query, exit_code=exit_code)
