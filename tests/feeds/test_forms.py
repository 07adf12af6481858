"""Ordinary files give the same rows as clean ones, with their true lines."""

import gzip
import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.reading import archives

HEADER = "operating_day,hour,market,resource_id,account_id,mwh\n"
CLEAN = HEADER + "2024-03-25,1,MDA,Peñón,007,1234.5\n2024-03-25,24,AUGC,U'2,A;B,0.17\n"
ROWS = [
    ("2024-03-25", "1", "MDA", "Peñón", "007", "1234.500000"),
    ("2024-03-25", "24", "AUGC", "U'2", "A;B", "0.170000"),
]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        change(sheet)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def as_parquet(**columns):
    buffer = io.BytesIO()
    parquet.write_table(pa.table(columns), buffer)
    return buffer.getvalue()


NAMES = HEADER.strip().split(",")
CELLS = [
    [date(2024, 3, 25), time(1), "MDA", "Peñón", "007", 1234.5],
    [datetime(2024, 3, 25), timedelta(hours=24), "AUGC", "U'2", "A;B", 0.17000000000000004],
]
FORMS = {
    "clean": (CLEAN, [2, 3]),
    "bom": (CLEAN.encode("utf-8-sig"), [2, 3]),
    "utf-16": (CLEAN.replace(",", "\t").encode("utf-16"), [2, 3]),
    "utf-16 with no mark": (CLEAN.encode("utf-16-be"), [2, 3]),
    "windows-1252": (CLEAN.replace("\n", "\r\n").encode("cp1252"), [2, 3]),
    "decomposed accents": (CLEAN.replace("ñ", "n\u0303"), [2, 3]),
    "wide brackets": (CLEAN.replace("mwh", "Energía（MWh）"), [2, 3]),
    "cr": (CLEAN.replace("\n", "\r"), [2, 3]),
    "cr cr lf": (CLEAN.replace("\n", "\r\r\n"), [2, 3]),
    "no last line end": (CLEAN.strip(), [2, 3]),
    "blank lines": ("\n" + CLEAN.replace("\n", "\n\n,,,,,\n  \n"), [6, 10]),
    "only empty lines": (CLEAN.replace("\n", "\n\n"), [3, 5]),
    "titles": ('Programa, marzo\n"Cuenta: 007"\rde prueba\n\n' + CLEAN, [5, 6]),
    "totals": (CLEAN + "Total,,,,,1234.67\nFuente: CENACE\n", [2, 3]),
    "units": (CLEAN.replace("h\n", "h\n,,,,,(MWh)\n").replace("5\n", "5 MWh\n"), [3, 4]),
    "two files joined": (CLEAN.replace("5\n", "5\n" + HEADER), [2, 4]),
    "trailing commas": (CLEAN.replace("\n", ",\n"), [2, 3]),
    "padded": (CLEAN.replace(",", " , "), [2, 3]),
    "quoted and padded": ('"' + CLEAN.strip().replace(",", '" , " ').replace("\n", '"\n"') + '"\n', [2, 3]),
    "line break in a cell": (CLEAN.replace("h\n", "h,nota\n").replace("5\n", '5,"a\nb"\n'), [2, 4]),
    "spanish": (
        'sep=;\n"Energía\n(MWh)";CUENTA;Recurso;Mercado;Hora;Fecha\n'
        '$ 1.234,5;="007";Peñón;mda;01:00;25/03/2024\n,17;"A;B";U\'2;Augc;24:00;25 de marzo de 2024\n',
        [4, 5],
    ),
    "gzip": (gzip.compress(CLEAN.encode()), [2, 3]),
    "zip": (zipped({"a/b.csv": CLEAN, "__MACOSX/a/._b.csv": "\0"}), [2, 3]),
    "gzip in zip": (zipped({"b.gz": gzip.compress(CLEAN.encode("utf-16"))}), [2, 3]),
    "xlsx": (workbook({"Notas": [["Hola"]], "Datos": [["Programa"], [], NAMES, *CELLS]}), [4, 5]),
    "xlsx away from A1": (
        workbook({"Datos": [[], [], *([None, None, *r] for r in (NAMES, *CELLS))]}),
        [4, 5],
    ),
    "xlsx in zip": (zipped({"b.xlsx": workbook({"Datos": [NAMES, *CELLS]})}), [2, 3]),
    "parquet": (
        as_parquet(
            operating_day=[date(2024, 3, 25)] * 2,
            hour=[1.0, 24.0],
            market=["MDA", "AUGC"],
            resource_id=["Peñón", "U'2"],
            account_id=["007", "A;B"],
            mwh=pa.array([1234.5, 0.17], pa.float32()),
            other=[[1], [2]],
        ),
        [1, 2],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_rows(folder, form):
    content, lines = FORMS[form]
    folder.put("schedules/any.name", content)
    expected = [(*row, str(line)) for row, line in zip(ROWS, lines, strict=True)]
    assert folder.rows("schedules", "* exclude source_file", "2024-03-25") == expected
    (file,) = folder.survey("schedules").by_feed["schedules"]
    assert file.first_day == file.last_day == date(2024, 3, 25)


def test_a_member_or_one_of_several_sheets_is_named_in_the_source(folder):
    folder.put("schedules/a.zip", zipped({"in/b.csv": HEADER + "2024-03-24,1,MDA,U,A,1\n"}))
    folder.put("schedules/c.xlsx", workbook({"Uno": [NAMES, CELLS[0]], "Dos": [NAMES, CELLS[1]]}))
    sources = ["a.zip/in/b.csv", "c.xlsx/Dos", "c.xlsx/Uno"]
    assert folder.column("schedules", "source_file") == [f"landing/schedules/{name}" for name in sources]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"a": content})])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_of_many_blocks_has_one_convention_and_true_lines(folder, monkeypatch, pack, encoding):
    monkeypatch.setattr(archives, "CHUNK_BYTES", 501)
    rows = [f'05/03/2024;1;MDA;Ñ{n};A;1.{n:03};"x\ny"\n\n' for n in range(30)]
    text = HEADER.replace(",", ";").replace("\n", ";nota\n") + "".join(rows) + "13/03/2024;1;MDA;U;A;0,5;\n"
    folder.put("schedules/a", pack(text.encode(encoding)))
    found = folder.rows("schedules", "source_line, resource_id, mwh", "2024-03-05")
    assert found == [(str(2 + 3 * n), f"Ñ{n}", f"{1000 + n}.000000") for n in range(30)]


def test_small_files_parsed_together_keep_their_own_conventions(folder):
    header = HEADER.replace(",", ";")
    folder.put("schedules/a.csv", header + "05/03/2024;1;MDA;U;A;1,234\n13/03/2024;1;MDA;U;A;0,5")
    folder.put("schedules/b.csv", header + "05/03/2024;1;MDA;U;A;1,234\n05/13/2024;1;MDA;U;A;0.5\n")
    assert folder.rows("schedules", "operating_day, mwh, source_line") == [
        ("2024-03-05", "1.234000", "2"),
        ("2024-03-13", "0.500000", "3"),
        ("2024-05-03", "1234.000000", "2"),
        ("2024-05-13", "0.500000", "3"),
    ]


def test_defaults_codes_and_booleans(folder):
    folder.put(
        "meters/a.csv",
        "Medidor,Recurso,Rol,Desde,Hasta,Minutos,Invertido,Multiplicador\n"
        "M1,U1,MAIN,2020-01-01,NULL,,,\nM2,U1,Respaldo,2020-01-01,9999-12-31,15.0,Sí,2\nM3,U1,scada,2020-01-01\n",
    )
    assert folder.rows("meters", "role, valid_to, minutes, reversed, factor") == [
        ("backup", "9999-12-31", "15", "true", "2.000000"),
        ("main", None, "5", "false", "1.000000"),
        ("scada", None, "5", "false", "1.000000"),
    ]


def test_an_account_called_total_is_a_row_and_the_header_again_is_not(folder):
    folder.put("accounts/a.csv", "account_id,participant_id\nTOTAL,123\n" * 2)
    assert folder.rows("accounts", "account_id") == [("TOTAL",)]
    folder.put("schedules/a.csv", HEADER + "2024-03-25,1,,,TOTAL,5\n")
    assert {problem.column for problem in folder.load("schedules")} == {"market", "resource_id"}


def test_quotes_and_sql_in_ids_and_paths_stay_text(folder):
    name = "x'); drop table raw_accounts; --"
    folder.put(f'accounts/{name}/"*[a]?.csv', f'account_id,participant_id\n"{name}""",=1+1\n"{name}""",=1+1\n')
    expected = (f'{name}"', "=1+1", f'landing/accounts/{name}/"*[a]?.csv')
    assert folder.rows("accounts", "account_id, participant_id, source_file") == [expected]


SHARES = Feed(
    "stakes",
    "",
    (
        Column("id", "text", ""),
        Column("percent", "decimal", "", optional=True),
        Column("weight", "decimal", "", optional=True, scale=10),
    ),
    key=("id",),
)


def test_a_workbook_is_read_as_it_is_shown(folder):
    def dress(sheet):
        sheet["A2"].number_format = "000"
        sheet["B2"].number_format = sheet["C2"].number_format = "0.0%"
        sheet.merge_cells("C2:C3")

    rows = [["id", "percent", "weight"], [7, 0.07, 1.234], ["8", "12.5 %"], ["9", 1.234, "2,5"]]
    folder.put("stakes/a.xlsx", workbook({"Hoja": rows}, dress))
    assert folder.rows(SHARES) == [
        ("007", "7.000000", "1.2340000000"),
        ("8", "12.500000", "1.2340000000"),
        ("9", "1.234000", "2.5000000000"),
    ]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_an_error_or_an_uncalculated_formula_is_not_an_empty_cell(folder, cell):
    folder.put("stakes/a.xlsx", workbook({"Hoja": [["id", "percent"], ["a", 1], ["b", cell]]}))
    problem = folder.problem(SHARES)
    assert (problem.line, problem.column) == (3, "percent")


def test_dates_that_a_spreadsheet_half_converted_are_refused(folder):
    rows = [[day, 1, "MDA", "U", "A", 1] for day in (date(2024, 12, 3), "13/03/2024")]
    folder.put("schedules/a.xlsx", workbook({"Hoja": [NAMES, *rows]}))
    assert "swapped" in folder.load("schedules", "2024-03-12")[0].cause


def test_a_row_reads_the_same_whatever_days_are_run(folder):
    rows = "2024-03-24;1;MDA;U;A;1.234\n2024-03-25;1;MDA;U;A;0,5\n"
    folder.put("schedules/a.tsv", (HEADER.replace(",", ";") + rows).replace(";", "\t"))
    assert folder.column("schedules", "mwh", "2024-03-24") == folder.column("schedules", "mwh")[:1] == ["1234.000000"]


def test_wide_decimals_are_exact(folder):
    folder.put("stakes/a.parquet", as_parquet(id=["a", "b"], weight=[Decimal("-999999999999.9999999999"), None]))
    assert folder.column(SHARES, "weight") == ["-999999999999.9999999999", None]


ACCOUNTS = "account_id,participant_id\n"
LIMITS = {
    "zip bomb": (lambda: zipped({"a.csv": bytes(65 * 2**20)}), "expands to over 64 MB"),
    "gzip bomb": (lambda: gzip.compress(bytes(2**20)) * 65, "expands to over 64 MB"),
    "nesting": (
        lambda: zipped({"a": zipped({"b": zipped({"c": zipped({"d": ACCOUNTS})})})}),
        "nested over 3",
    ),
    "columns": (lambda: ACCOUNTS.strip() + ",x" * 1000 + "\n", "over 1000 columns"),
    "cell": (lambda: ACCOUNTS + "a," + "b" * 10_001 + "\n", "over 10,000 characters"),
    "short rows": (lambda: ACCOUNTS.strip() + ",x" * 900 + "\n" + "a,b\n" * 500_000, "do not fit"),
    "row": (lambda: ACCOUNTS + "a" * 9 * 2**20, "row of over 1 MB"),
    "far cell": (
        lambda: workbook({"Hoja": [["account_id"]]}, lambda sheet: sheet.cell(1_000_000, 16_000, "x")),
        "spans over 16,000,000 cells",
    ),
    "parquet cells": (
        lambda: as_parquet(
            account_id=pa.DictionaryArray.from_arrays([0] * 100_000, ["a" * 9000]),
            participant_id=["b"] * 100_000,
        ),
        "too long",
    ),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_past_a_limit_comes_a_short_refusal(folder, limit):
    make, cause = LIMITS[limit]
    folder.put("accounts/a", make())
    problem = folder.problem("accounts")
    assert cause in problem.cause
    assert len(str(problem)) < 300


def test_a_file_over_the_limit_is_not_read(folder):
    with folder.put("accounts/a.csv", ACCOUNTS).open("r+b") as sparse:
        sparse.truncate(2**33 + 1)
    assert "over the limit of 8192 MB" in folder.problem("accounts").cause


def test_entities_in_a_workbook_are_not_expanded(folder):
    with zipfile.ZipFile(io.BytesIO(workbook({"Hoja": [["account_id", "participant_id"]]}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = b'<!DOCTYPE a [<!ENTITY e "x">]>' + parts["xl/worksheets/sheet1.xml"]
    folder.put("accounts/a.xlsx", zipped(parts))
    assert "entities" in folder.problem("accounts").cause


@pytest.mark.parametrize("form", ["gzip", "zip", "xlsx", "parquet", "utf-16"])
def test_a_half_copied_file_is_refused(folder, form):
    content = FORMS[form][0]
    folder.put("schedules/a", content[: len(content) * 3 // 4 | 1])
    assert folder.problem("schedules", "2024-03-25").file == "landing/schedules/a"


@pytest.mark.skipif(sys.platform != "linux", reason="It reads the peak memory from Linux's /proc")
def test_refusals_at_the_limits_come_in_little_memory(folder):
    for name, (make, _) in LIMITS.items():
        folder.put(f"accounts/{name}", make())
    script = f"""
from cuadre import catalog, settings
from cuadre.feeds import landing, load
from cuadre.home import Home
from cuadre.warehouse.engine import connect_for_work
feeds = [catalog.feeds()["accounts"]]
found = landing.survey(Home.at({str(folder.home.root)!r}), settings.defaults(), feeds)
print(len({{problem.file for problem in load.load(connect_for_work(), found, feeds, None, None)}}))
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""
    refused, peak_kb = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert refused == len(LIMITS)
    assert peak_kb < 500_000


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        ("833.3333333333334", "833.333333"),
        ("8.666666667", "8.666667"),
        ("0.0000005", "0.000001"),
        ("2.0000025", "2.000003"),
        ("2.00000249999999999999999", "2.000002"),
        ("9999999.9999995", "10000000.000000"),
    ],
)
def test_computed_energy_is_rounded_to_six_decimals(folder, cell, read):
    folder.put("schedules/a.csv", f"{HEADER}2024-03-24,1,MDA,U,A,{cell}\n")
    assert folder.column("schedules", "mwh") == [read]
