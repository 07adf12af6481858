import hashlib
from datetime import datetime
from decimal import Decimal

import openpyxl

from cuadre.reports import sheets
from cuadre.reports.labels import labels
from tests.harness import cuadre, published


def read(file):
    book = openpyxl.load_workbook(file)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    return {sheet.title: list(sheet.values) for sheet in book}


def rows(sheet):
    return [dict(zip(sheet[0], row, strict=True)) for row in sheet[1:]]


def test_each_account_has_a_file_of_its_own_in_which_its_text_stays_text(awkward):
    home, texts = awkward
    files = list((home / "reports").glob("*_statement_*.xlsx"))
    books = {book["Resumen"][2][1]: book for book in map(read, files)}

    assert sorted(books) == sorted(texts)
    assert len({file.name.lower() for file in files}) == len(texts)
    for text, book in books.items():
        assert [row[:2] for row in book["Resumen"][3:5]] == [("Participante", "007"), ("Nombre", text)]
        assert [(row["Elemento"], row["Cantidad (MWh)"]) for row in rows(book["Partidas"])] == [(text, -1.234567)]
    (cycle,) = rows(books["=1+1"]["Liquidaciones"])
    shown = ("Día de operación", "Emisor", "Documento", "IVA (MXN)", "Fecha de pago")
    assert [cycle[name] for name in shown] == [
        datetime(2018, 1, 15),
        "CENACE",
        "factura",
        -197.52,
        datetime(2018, 2, 7),
    ]
    disputes = [rows(read(file)["Diferencias"])[0] for file in (home / "reports").glob("*_dispute_*.xlsx")]
    assert {(row["Elemento"], row["Diferencia (MXN)"]) for row in disputes} == {(text, 65.5) for text in texts[:2]}


def test_a_statement_has_every_line_and_adds_up(demo):
    (file,) = (demo / "reports").glob("*_statement_ALBA-01.xlsx")
    book = read(file)
    sql = "select count(*), sum(amount_mxn) from settlement_lines where account_id = 'ALBA-01'"
    ((count, total),) = published(demo, sql)

    for name in ("Lines", "Days"):
        assert sum(Decimal(str(row["Amount (MXN)"])) for row in rows(book[name])) == total
    assert len(rows(book["Lines"])) == count
    assert (book["Summary"][-1][0], book["Summary"][-1][4]) == ("Total", float(total))


def test_a_dispute_has_the_readings_that_prove_it_and_the_hash_of_their_file(demo):
    book = read(demo / "reports/2017-10-26_dispute_ALBA-01_B0101_1.xlsx")
    correction = "landing/measurements/corrections/synthetic.csv"

    assert [(row["Element"], row["Hour"]) for row in rows(book["Lines"])] == [("CC-MEZQUITE", 12)]
    assert [(row["Source file"], row["Source line"]) for row in rows(book["measurements"])] == [
        (correction, number) for number in range(2, 14)
    ]
    assert len(rows(book["segregation_intervals"])) == 12
    hashes = dict(book["Files"])
    for file in (correction, "landing/operator_statements/synthetic-cycle-1.xml"):
        assert hashes[file] == hashlib.sha256((demo / file).read_bytes()).hexdigest()


def test_rows_that_do_not_fit_a_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 3)
    with sheets.workbook(tmp_path / "a.xlsx", "en") as book:
        book.table("sheet.lines", ["hour"], [[hour] for hour in range(1, 6)])
    assert {name: [row[0] for row in sheet[1:]] for name, sheet in read(tmp_path / "a.xlsx").items()} == {
        "Lines": [1, 2],
        "Lines 2": [3, 4],
        "Lines 3": [5],
    }


def test_nothing_is_written_for_days_or_accounts_that_have_nothing(awkward):
    home, _ = awkward
    assert "None of these days is settled" in cuadre(home, "report", "--from", "2018-02-01", exit_code=1)
    assert "B2 has no line" in cuadre(home, "report", "--from", "2018-01-15", "--account", "B2", exit_code=1)


def test_every_label_is_in_both_languages():
    assert [name for name, words in labels().items() if set(words) != {"en", "es"} or not all(words.values())] == []
