"""Each way of writing a number, a date or a time is read exactly, or refused."""

import pytest

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed


def feed_of(kind):
    return Feed("cells", "", (Column("id", "text", ""), Column("value", kind, "")), key=("id",))


def put(folder, cells, delimiter=",", name="a.csv", titles=""):
    rows = "".join(f'{n}{delimiter}"{cell}"\n' for n, cell in enumerate(cells))
    folder.put(f"cells/{name}", f"{titles}id{delimiter}value\n{rows}")


READ = [
    ("decimal", {"-.17": "-0.170000", "+5": "5.000000", "1e3": "1000.000000", "1.234": "1.234000"}),
    ("decimal", {"999999999999.999999": "999999999999.999999", "1.50000000": "1.500000", "-0": "0.000000"}),
    (
        "decimal",
        {
            "$1,234.50": "1234.500000",
            "-$ 3": "-3.000000",
            "$-3": "-3.000000",
            "(12.5)": "-12.500000",
            "12.5-": "-12.500000",
            "−7": "-7.000000",
            " $ -  ": "0.000000",
            "1 234 567.8": "1234567.800000",
            "1,234": "1234.000000",
        },
    ),
    ("decimal", {"1,234": "1.234000", "0,500": "0.500000", "1.234.567,8": "1234567.800000"}),
    (
        "decimal",
        {
            "0.30000000000000004": "0.300000",
            "1234.5699999999999": "1234.570000",
            "7.76800000015646": "7.768000",
            "-1.1102230246251565E-16": "0.000000",
        },
    ),
    ("integer", {"7": "7", "7.0": "7", "1,000,000": "1000000"}),
    ("hour", {"1": "1", "01:00": "1", "24:00": "24", "25": "25", "2.0": "2", "1:00:00 p. m.": "13"}),
    (
        "date",
        dict.fromkeys(
            [
                "2024-08-25",
                "2024/8/25",
                "20240825",
                "25/08/2024",
                "25-8-2024",
                "25.08.2024",
                "25/08/24",
                "45529",
            ],
            "2024-08-25",
        ),
    ),
    (
        "date",
        dict.fromkeys(
            [
                "05/Agosto/2024",
                "5-ago-24",
                "5 ago. 2024",
                "lunes, 5 de agosto de 2024",
                "Aug 5, 2024",
                "2024-08-05 00:00:00",
            ],
            "2024-08-05",
        ),
    ),
    ("date", {"5/1/2017": "2017-05-01", "5/13/2017": "2017-05-13"}),
    (
        "timestamp",
        {
            "25/03/2024 12:05:00 a. m.": "2024-03-25 00:05:00",
            "25/03/2024 12:05\u202fp.\xa0m.": "2024-03-25 12:05:00",
            "25/03/2024 1:05 PM": "2024-03-25 13:05:00",
            "2024-03-25 24:00": "2024-03-26 00:00:00",
            "2024-03-25T01:00:00.000Z": "2024-03-25 01:00:00",
            "2024-03-25 01:00:00-06:00": "2024-03-25 07:00:00",
            "2024-03-25 01:00 -0530": "2024-03-25 06:30:00",
        },
    ),
]


@pytest.mark.parametrize(("kind", "cells"), READ)
def test_cells_are_read(folder, kind, cells):
    put(folder, cells)
    assert folder.column(feed_of(kind), "value") == list(cells.values())


REFUSED = {
    "decimal": [
        "1_000",
        "nan",
        "inf",
        "0x10",
        "1.2.3",
        "1,23,4",
        "--1",
        "-",
        "",
        "5 MW",
        "5%",
        "1 2",
        "١٢",
        "(-1)",
    ],
    "integer": ["1.5", "2147483648"],
    "hour": ["1:30", "1.5", "one"],
    "date": [
        "17-01-02",
        "2024-02-30",
        "31/04/2024",
        "2024-03-25 10:00",
        "2024-03",
        "0024-03-25",
        "13/13/2024",
    ],
    "timestamp": [
        "2024-03-25 24:05",
        "2024-03-25 10:60",
        "2024-03-25 13:00 am",
        "10:00",
        "2024-03-25 1:00 CST",
    ],
    "boolean": ["maybe", "2"],
    "text": ["", " ", "#REF!", "a\x01"],
}


@pytest.mark.parametrize("kind", REFUSED)
def test_cells_are_refused_with_their_line_and_value(folder, kind):
    put(folder, REFUSED[kind])
    problems = folder.load(feed_of(kind))
    assert [(p.line, p.column, p.value) for p in problems] == [
        (line, "value", cell) for line, cell in enumerate(REFUSED[kind], 2)
    ]
    assert all(problem.mend for problem in problems)


@pytest.mark.parametrize(
    "cell", ["1.2345678", "0.333333333333333", "1e-7", "1000000000000", "1e400", "nan", str(2**128 + 5)]
)
def test_a_plain_number_is_never_rounded_or_wrapped(folder, cell):
    put(folder, ["1", cell])
    assert folder.problem(feed_of("decimal")).value == cell


@pytest.mark.parametrize(
    ("cell", "delimiter", "point", "comma"),
    [("1,234", ",", "1234", "1.234"), ("1,234", ";", "1234", "1.234"), ("1.234", ";", "1.234", "1234")],
)
def test_a_mark_that_could_be_either_needs_the_setting(folder, cell, delimiter, point, comma):
    put(folder, [cell, "12"], delimiter)
    assert "reading.decimal_mark" in folder.problem(feed_of("decimal")).mend
    for mark, expected in (("point", point), ("comma", comma)):
        folder.settings["reading.decimal_mark"] = mark
        assert folder.column(feed_of("decimal"), "value")[0].rstrip("0").rstrip(".") == expected


def test_the_odd_one_out_is_refused(folder):
    put(folder, ["1.5", "2,5", "3.5"])
    assert folder.problem(feed_of("decimal")).value == "2,5"
    put(folder, ["13/01/2024", "01/14/2024", "15/01/2024"])
    assert folder.problem(feed_of("date")).value == "01/14/2024"


def test_a_date_in_either_order_needs_the_setting(folder):
    put(folder, ["05/03/2024", "04/04/2024"])
    assert "reading.date_order" in folder.problem(feed_of("date")).mend
    for order, expected in (("day_first", "2024-03-05"), ("month_first", "2024-05-03")):
        folder.settings["reading.date_order"] = order
        assert folder.column(feed_of("date"), "value") == [expected, "2024-04-04"]


@pytest.mark.parametrize(
    ("name", "titles", "expected"),
    [
        ("a.csv", "Mes de Mayo de 2024\n", "2024-05-03"),
        ("marzo_2024.csv", "", "2024-03-05"),
        ("a 2024-03.csv", "", "2024-03-05"),
        ("a_20240305.csv", "", "2024-03-05"),
        ("export 2024-05-20.csv", "", None),
        ("a.csv", "Creado el 03/Mayo/2024\n", None),
        ("Puerto del Mar.csv", "", None),
    ],
)
def test_a_title_or_a_name_can_tell_the_order(folder, name, titles, expected):
    put(folder, ["05/03/2024"], name=name, titles=titles)
    if expected:
        assert folder.column(feed_of("date"), "value") == [expected]
    else:
        assert "ambiguous" in folder.problem(feed_of("date")).cause
