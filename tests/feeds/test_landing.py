"""The index of the landing folder."""

import hashlib
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest

from cuadre import catalog
from cuadre.feeds import landing
from cuadre.feeds.declaration import DAILY
from cuadre.feeds.landing import strays, survey
from cuadre.feeds.load import load
from cuadre.feeds.templates import template
from cuadre.home import Home

SCHEDULES = catalog.feeds()["schedules"]
HEADER = template(SCHEDULES)


def day(number, mwh=1):
    return HEADER + f"2024-03-{number},1,MDA,U,A,{mwh}\n"


def names(files):
    return [file.path.rpartition("/")[2] for file in files]


def test_files_are_chosen_by_their_days_and_the_feeds_margins(folder):
    for number in (20, 21, 22, 23):
        folder.put(f"schedules/{number}.csv", day(number))
    folder.put("schedules/bad.csv", "?")
    folder.put("schedules/template.csv", HEADER)
    found, at = folder.survey(SCHEDULES), date(2024, 3, 22)
    assert names(found.files(SCHEDULES, at, at)) == ["22.csv", "bad.csv"]
    wider = replace(SCHEDULES, timing=replace(DAILY, days_before=1))
    assert names(found.files(wider, at, at)) == ["21.csv", "22.csv", "bad.csv"]
    assert len(found.files(SCHEDULES)) == 6
    assert found.files(SCHEDULES)[0].sha256 == hashlib.sha256(day(20).encode()).hexdigest()


def test_every_feeds_template_is_an_empty_table_of_its_columns(folder):
    feeds = list(catalog.feeds().values())
    for feed in feeds:
        folder.put(f"{feed.folder}/template.csv", template(feed))
    assert load(folder.db, survey(folder.home, folder.settings, feeds), feeds, None, None) == []
    for feed in feeds:
        found = folder.db.execute(f"from {feed.table}")
        assert [field[0] for field in found.description] == [column.name for column in feed.table_columns]
        assert found.fetchall() == []


def test_an_unchanged_folder_imports_no_heavy_library_even_after_a_copy(folder, tmp_path_factory):
    folder.put("schedules/a.csv", day(20))
    folder.survey(SCHEDULES)
    copy = shutil.copytree(folder.home.root, tmp_path_factory.mktemp("copy") / "home")
    script = f"""
import sys
from cuadre import catalog, settings
from cuadre.feeds import landing, load
from cuadre.home import Home
feeds = catalog.feeds()
found = landing.survey(Home.at({str(copy)!r}), settings.defaults(), feeds.values())
(file,) = found.files(feeds["schedules"])
print(file.first_day, sorted({{"duckdb", "pyarrow", "numpy"}} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "2024-03-20 []\n"


def test_a_settled_file_is_not_opened_again(folder, monkeypatch):
    monkeypatch.setattr(landing, "SETTLING_NS", 0)
    folder.put("schedules/a.csv", day(20))
    before = folder.survey(SCHEDULES).files(SCHEDULES)
    monkeypatch.setattr(landing.folders, "sha256", None)
    assert folder.survey(SCHEDULES).files(SCHEDULES) == before


def test_a_file_replaced_with_the_same_size_and_time_is_seen(folder):
    file = folder.put("schedules/a.csv", day(20))
    folder.survey(SCHEDULES)
    written = file.stat().st_mtime_ns
    os.utime(folder.put("schedules/a.csv", day(21)), ns=(written, written))
    assert folder.column(SCHEDULES, "operating_day", "2024-03-21") == ["2024-03-21"]
    file.unlink()
    assert folder.rows(SCHEDULES) == []


def test_a_reading_setting_changes_the_index(folder):
    folder.put("schedules/a.csv", HEADER + "05/03/2024,1,MDA,U,A,1\n")
    for order, first in (("day_first", date(2024, 3, 5)), ("month_first", date(2024, 5, 3))):
        folder.settings["reading.date_order"] = order
        assert folder.survey(SCHEDULES).files(SCHEDULES)[0].first_day == first


@pytest.mark.parametrize("damage", ["{", "[]", '{"files": {"a": [1]}}', '{"files": 3}'])
def test_a_damaged_index_is_made_again(folder, damage):
    folder.put("schedules/a.csv", day(20))
    before = folder.survey(SCHEDULES).files(SCHEDULES)
    (index,) = folder.home.scratch.rglob("*.json")
    index.write_text(damage)
    assert folder.survey(SCHEDULES).files(SCHEDULES) == before


@pytest.mark.parametrize("change", [lambda file: file.write_text(day(20, "12x")), lambda file: file.unlink()])
def test_a_file_that_changes_after_the_survey_is_refused(folder, change):
    file = folder.put("schedules/a.csv", day(20))
    found = folder.survey(SCHEDULES)
    os.utime(file, (0, 0))
    assert load(folder.db, found, [SCHEDULES], None, None) == []
    change(file)
    (problem,) = load(folder.db, found, [SCHEDULES], None, None)
    assert problem.cause == "It changed while it was being read"


def test_a_feed_can_read_anothers_folder_when_a_third_has_rows(folder):
    history = replace(
        SCHEDULES,
        name="history",
        reads="schedules",
        only_with=("accounts",),
        timing=replace(DAILY, days_before=2),
    )
    for number in (19, 20, 22, 23):
        folder.put(f"schedules/{number}.csv", day(number))
    folder.put("accounts/template.csv", "account_id,participant_id\n")
    assert folder.rows(history, first="2024-03-22") == []
    folder.put("accounts/a.csv", "account_id,participant_id\nA,P\n")
    assert folder.column(history, "operating_day", "2024-03-22") == ["2024-03-20", "2024-03-22"]


def test_strays_are_named_with_the_folder_that_was_probably_meant(folder):
    for path in ("schedules.csv", "shedules/a.csv", "schedules/a.csv", ".DS_Store"):
        folder.put(path, "x")
    found = strays(folder.home, [SCHEDULES])
    assert [problem.file for problem in found] == ["landing/schedules.csv", "landing/shedules"]
    assert all("landing/schedules/" in problem.mend for problem in found)
    assert strays(Home.at(folder.home.root / "absent"), [SCHEDULES]) == []
