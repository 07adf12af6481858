"""What is wrong is refused by file and line, on the days that it touches."""

import os

import pytest

from cuadre.columns import Column
from cuadre.errors import SHOWN_PROBLEMS
from cuadre.feeds import limits
from cuadre.feeds.declaration import DATED, Feed
from cuadre.vocabulary import VALID_FROM, VALID_TO

HEADER = "operating_day,hour,market,resource_id,account_id,mwh\n"
GOOD = "2024-03-25,1,MDA,U,A,1\n"


def test_a_problem_names_the_file_line_column_value_and_mend(folder):
    folder.put("schedules/a.csv", HEADER.replace("market", "Mercado") + "\n" + GOOD.replace("MDA", "MTR"))
    assert str(folder.problem("schedules")) == (
        "landing/schedules/a.csv, line 3, column market (Mercado), value 'MTR': "
        "It is not a known code. Write one of MDA, AUGC."
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2024-03-26,26,MDA,U,A,1\n", "above the maximum"),
        ("2024-03-26,00:00,MDA,U,A,1\n", "below the minimum"),
        ("2024-03-26,1,MDA,U,A,-1\n", "below the minimum"),
        ("2024-03-26,1,MDA,U,A,5 kWh\n", "not a number"),
        ("2024-03-26,1,MDA,,A,1\n", "empty"),
        ("2024-03-26,1,MDA,U,A,1,5\n", "more cells"),
        ("2024-03-26,1,MDA,U,1\n", "has 5 cells"),
    ],
)
def test_a_bad_row_stops_only_its_own_day(folder, row, cause):
    folder.put("schedules/a.csv", HEADER + row + GOOD)
    problem = folder.problem("schedules", "2024-03-26")
    assert (problem.line, cause in problem.cause) == (2, True)
    assert folder.column("schedules", "source_line", "2024-03-25") == ["3"]


def test_a_row_with_no_readable_day_stops_every_day(folder):
    folder.put("schedules/a.csv", HEADER + GOOD + "2024-03-32,1,MDA,U,A,1\n")
    assert folder.problem("schedules", "2030-01-01").line == 3


@pytest.mark.parametrize("tail", ["2024-03-25,2,MD", "2024-0", "2024-03-25,2,MDA,U,A"])
def test_a_cut_off_file_stops_all_its_days(folder, tail):
    folder.put("schedules/a.csv", HEADER + "2024-03-24,1,MDA,U,A,1\n" + GOOD + tail)
    problem = folder.problem("schedules", "2024-03-24")
    assert (problem.line, "cut off" in problem.cause) == (4, True)
    assert folder.load("schedules", "2024-04-01") == []


def test_a_cut_before_an_optional_cell_is_seen(folder):
    folder.put("accounts/a.csv", "account_id,participant_id,name\nA,P100,Uno\nB,P1")
    assert "cut off" in folder.problem("accounts").cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Read me first\n", "no header"),
        (GOOD, "no header"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        ((HEADER + GOOD).encode() + bytes(100), "still being copied"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "xls"),
        (HEADER[:-3], "no column for mwh"),
        (HEADER.replace("mwh", "Energía (kWh)") + GOOD, "not in the unit"),
        (HEADER + ",,,,,kWh\n" + GOOD, "empty"),
        (HEADER.replace("mwh", "mwh,MWh") + GOOD, "could both be mwh"),
        (HEADER + '2024-03-25,1,MDA,U,A,"1', "quote is not closed"),
        (
            HEADER.strip() + ',nota\n2024-03-25,1,MDA,U,A,1,"a\n2024-03-25,2,MDA,U,A,1,"b\n',
            "quote is not closed",
        ),
    ],
)
def test_an_unreadable_file_is_reported_on_every_day(folder, content, cause):
    folder.put("schedules/a.csv", content)
    problem = folder.load("schedules", "2030-01-01")[0]
    assert (problem.file, cause in problem.cause) == ("landing/schedules/a.csv", True)


def test_a_missing_column_is_reported_once_and_only_on_the_files_days(folder):
    folder.put("schedules/a.csv", HEADER.replace("mwh", "other") + GOOD + GOOD.replace(",1,M", ",2,M"))
    assert folder.problem("schedules", "2024-03-25").line == 1
    assert folder.load("schedules", "2024-03-26") == []


def test_lock_and_system_files_are_passed_over_and_nothing_else_is(folder):
    for name in ("~$a.xlsx", ".DS_Store", "Thumbs.db", ".~lock.a.csv#", "__MACOSX/a.csv", "b.csv.crdownload"):
        folder.put(f"schedules/{name}", HEADER + GOOD if name.startswith("b") else b"\0")
    (folder.home.landing / "schedules/link.csv").symlink_to("nowhere")
    (folder.home.landing / "schedules/loop").symlink_to(".")
    os.mkfifo(folder.home.landing / "schedules/pipe")
    folder.put(os.fsdecode(b"schedules/a\xf1o.csv"), "?")
    files = [problem.file.removeprefix("landing/schedules/") for problem in folder.load("schedules")]
    assert files == ["a\\xf1o.csv", "b.csv.crdownload", "link.csv", "pipe"]


def test_problems_are_bounded_and_one_file_does_not_hide_the_others(folder):
    folder.put("schedules/a.csv", HEADER + "2024-03-25,1,MDA,U,A,x\n" * 1000)
    folder.put("schedules/z.csv", HEADER + "2024-03-25,1,MDA,U,A,-1\n")
    problems = folder.load("schedules")
    assert len(problems) == limits.PROBLEMS
    assert problems[SHOWN_PROBLEMS - 1].file == "landing/schedules/z.csv"


def test_a_repeat_counts_once_from_the_first_file(folder):
    folder.put("schedules/a10.csv", HEADER + GOOD)
    folder.put("schedules/a2.csv", HEADER + "\n25/03/2024,01:00,mda,U,A,1.0\n" + GOOD)
    assert folder.rows("schedules", "source_file, source_line") == [("landing/schedules/a2.csv", "3")]


def test_a_conflict_names_both_files_and_the_corrections_folder(folder):
    folder.put("schedules/a.csv", HEADER + GOOD)
    folder.put("schedules/b.csv", HEADER + "2024-03-26,1,MDA,U,A,1\n2024-03-25,1,MDA,U,A,2.5\n")
    problem = folder.problem("schedules")
    assert (problem.file, problem.line, problem.column, problem.value) == (
        "landing/schedules/b.csv",
        3,
        "mwh",
        "2.5",
    )
    assert "landing/schedules/a.csv, line 2" in problem.cause
    assert "landing/schedules/corrections/" in problem.mend
    assert folder.load("schedules", "2024-03-26") == []


def test_the_last_correction_in_natural_order_wins(folder):
    names = [
        "a.csv",
        "corrections.csv",
        "corrections/v2.csv",
        "corrections/v10.csv",
        "corrections/v10 (1).csv",
    ]
    for mwh, name in enumerate(names):
        folder.put(f"schedules/{name}", HEADER + f"2024-03-25,1,MDA,U,A,{mwh}\n")
        if mwh > 1:
            assert folder.column("schedules", "mwh") == [f"{mwh}.000000"]
    folder.put("schedules/corrections/w.csv", HEADER + GOOD + "2024-03-25,1,MDA,U,A,9\n")
    assert folder.problem("schedules").line == 3


TARIFFS = Feed(
    "rates",
    "",
    (Column("id", "text", ""), Column("block", "integer", "", optional=True), VALID_FROM, VALID_TO),
    key=("id", "block", "valid_from"),
    timing=DATED,
)


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        ("a,,2020-01-01,2020-12-31\na,,2021-01-01,\na,1,2020-06-01,\n", []),
        ("a,,2020-01-01,\na,,2020-01-01,\n", []),
        ("a,,2020-01-01,2021-01-01\na,,2021-01-01,\n", [(3, "overlaps")]),
        ("a,,2020-01-01,\na,,2021-01-01,2021-01-02\na,,2022-01-01,\n", [(3, "overlaps"), (4, "overlaps")]),
        ("a,,2020-01-01,\na,,2020-01-01,2020-05-05\n", [(3, "conflicts")]),
        ("a,,2020-01-02,2020-01-01\n", [(2, "before")]),
    ],
)
def test_validity_periods(folder, rows, faults):
    folder.put("rates/a.csv", "id,block,valid_from,valid_to\n" + rows)
    problems = folder.load(TARIFFS, "2030-01-01")
    assert [problem.line for problem in problems] == [line for line, _ in faults]
    assert all(word in problem.cause for problem, (_, word) in zip(problems, faults, strict=True))
