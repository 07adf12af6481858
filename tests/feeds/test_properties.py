"""Seeded properties: however rows are saved they read back the same, and damage never goes unreported."""

import csv
import gzip
import io
import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cuadre.feeds.reading import archives

seeded = settings(max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)

MONTHS = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]
DATES = [
    str,
    "{:%d/%m/%Y}".format,
    "{:%m/%d/%Y}".format,
    lambda day: f"{day.day}-{MONTHS[day.month - 1]}-{day:%y}",
]
NUMBERS = [
    str,
    "${:,}".format,
    lambda number: f"{number:,}".translate(str.maketrans(",.", ".,")),
    lambda number: repr(float(number) * 3 / 3),
]
NAMES = ["Fecha", "HORA", "market", "Sistema", "Clave del nodo", "pml", "Energy", "losses", "congestión"]

ids = st.text("aÑé07 -_,;\"'%\t\n", max_size=6).map(lambda text: f"0{text}x")
amounts = st.decimals(-(10**7), 10**7, places=3)
keys = st.tuples(st.dates(date(2016, 1, 1), date(2040, 1, 1)), st.integers(1, 25), ids)


@seeded
@given(
    rows=st.dictionaries(keys, amounts, max_size=12),
    spell_date=st.sampled_from(DATES),
    spell_number=st.sampled_from(NUMBERS),
    delimiter=st.sampled_from(",;\t"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    order=st.permutations(range(len(NAMES))),
    block=st.sampled_from([512, 2**20]),
    chance=st.randoms(),
)
def test_saved_rows_read_back_the_same(
    folder,
    monkeypatch,
    rows,
    spell_date,
    spell_number,
    delimiter,
    line_end,
    quoting,
    encoding,
    order,
    block,
    chance,
):
    monkeypatch.setattr(archives, "CHUNK_BYTES", block)
    # This last row shows the order of the dates and the decimal mark.
    rows = {**rows, (date(2024, 1, 31), 1, "last"): Decimal("0.500")}
    text = io.StringIO("Precios" + line_end, newline="")
    text.seek(0, io.SEEK_END)
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerow(NAMES[at] for at in order)
    expected = []
    for (day, hour, node), pml in rows.items():
        text.write(line_end * chance.choice([0, 0, 2]))
        expected.append((str(text.getvalue().count("\n") + 1), str(day), str(hour), node, f"{pml + 0:.6f}"))
        cells = [spell_date(day), hour, "mda", "SIN", node, spell_number(pml), 0, 0, 0]
        writer.writerow(cells[at] for at in order)
    content = text.getvalue().encode(encoding)
    folder.put("prices/a", gzip.compress(content) if chance.random() < 0.2 else content)
    assert folder.rows("prices", "source_line, operating_day, hour, node_id, pml") == expected


@pytest.mark.parametrize("seed", range(6))
def test_local_readings_around_a_change_of_the_clocks_read_back_in_utc(registered, seed):
    chance = random.Random(seed)
    meter, zone, change = chance.choice(
        [
            ("T1", "Tijuana", "2024-11-03"),
            ("T1", "Tijuana", "2024-03-10"),
            ("M1", "Mexico_City", "2021-10-31"),
        ]
    )
    start = datetime.fromisoformat(change).replace(tzinfo=UTC)
    ends = [start + timedelta(minutes=5 * n) for n in range(288) if chance.random() < 0.9]
    rows = [f"{meter},{end.astimezone(ZoneInfo(f'America/{zone}')):%F %R},{end:%H%M},0\n" for end in ends]
    header = "meter_id,interval_end,delivered_kwh,received_kwh\n"
    registered.put("measurements/a.csv", header + "".join(rows[:: chance.choice([1, -1])]))
    found = registered.rows("measurements", "interval_end, delivered_kwh::integer")
    assert found == [(f"{end:%F %T}", str(int(f"{end:%H%M}"))) for end in ends]


SOUND = b"operating_day,hour,market,resource_id,account_id,mwh\n" + b"".join(
    b"2024-03-25,%d,MDA,U,A,12.5\n" % hour for hour in (1, 3, 7)
)


@seeded
@given(at=st.integers(0, len(SOUND) - 1), lost=st.integers(0, 3), junk=st.binary(max_size=3) | st.just(b'"'))
def test_damage_is_reported_or_loses_no_row(folder, at, lost, junk):
    folder.put("schedules/a.csv", SOUND[:at] + junk + SOUND[at + lost :])
    problems = folder.load("schedules")
    assert all(problem.file == "landing/schedules/a.csv" and problem.cause for problem in problems)
    assert problems or folder.db.execute("select count(*) from raw_schedules").fetchall() == [(3,)]
