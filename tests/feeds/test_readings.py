"""Timestamps by their owner's clock, and meter files."""

from datetime import datetime, timedelta

import pytest

from cuadre import catalog
from cuadre.feeds.landing import survey
from cuadre.feeds.load import load

HEADER = "meter_id,interval_end,delivered_kwh,received_kwh,minutes\n"
EXPORT = "No.,Fecha,kWh E,kWh R,kVARh,Tipo\n"


def readings(meter, day, times, minutes=""):
    return HEADER + "".join(f"{meter},{day} {time},{n},0,{minutes}\n" for n, time in enumerate(times.split()))


def test_times_become_utc_and_midnight_closes_the_day_before(registered):
    rows = "M1,2024-07-02 00:00,1,0,\nT1,2024-07-01 24:00,1,0,\nT1,2024-07-02T06:30:00Z,1,0,15\n"
    registered.put("measurements/a.csv", HEADER + rows)
    assert registered.rows("measurements", "meter_id, interval_end, minutes, operating_day") == [
        ("M1", "2024-07-02 06:00:00", "5", "2024-07-01"),
        ("T1", "2024-07-02 06:30:00", "15", "2024-07-01"),
        ("T1", "2024-07-02 07:00:00", "5", "2024-07-01"),
    ]


def test_a_meter_has_the_minutes_in_force_or_else_the_nearest(registered):
    periods = "M1,U1,main,5,2020-01-01,2020-12-31\nM1,U1,main,15,2021-01-01,2021-12-31\n"
    registered.put("meters/m.csv", "meter_id,resource_id,role,minutes,valid_from,valid_to\n" + periods)
    assert registered.load("meters") == []
    stamps = ("2019-06-01 01:00", "2021-01-01 00:00", "2021-01-01 00:15", "2024-06-01 01:00")
    registered.put("measurements/a.csv", HEADER + "".join(f"M1,{stamp},1,0,\n" for stamp in stamps))
    assert registered.column("measurements", "minutes") == ["5", "5", "15", "15"]


@pytest.mark.parametrize(
    ("times", "utc"),
    [
        ("00:30 01:00 01:30 01:00 01:30 02:00", "07:30 08:00 08:30 09:00 09:30 10:00"),
        ("00:30 01:00 01:30 02:00 01:30 02:00", "07:30 08:00 08:30 09:00 09:30 10:00"),
        ("02:00 01:30 01:00 01:30 01:00 00:30", "10:00 09:30 09:00 08:30 08:00 07:30"),
        ("01:00 01:00 01:30 01:30 02:00", "08:00 09:00 08:30 09:30 10:00"),
        ("01:00 01:00 02:00", "08:00 09:00 10:00"),
        ("01:00 02:00 02:00", "08:00 09:00 10:00"),
        ("01:40 01:45 01:05 01:10", "08:40 08:45 09:05 09:10"),
        ("02:00 02:05", "10:00 10:05"),
        ("01:30-08:00", "09:30"),
    ],
)
def test_the_repeated_hour_is_told_by_order(registered, times, utc):
    registered.put("measurements/a.csv", readings("T1", "2024-11-03", times, minutes=5))
    assert registered.column("measurements", "strftime(interval_end, '%H:%M')") == utc.split()


def test_a_day_pasted_twice_counts_once(registered):
    text = readings("TH", "2024-11-03", "01:00 01:00 02:00")
    registered.put("measurements/a.csv", text + text)
    assert registered.column("measurements", "hour(interval_end)") == ["8", "9", "10"]


@pytest.mark.parametrize("end", ["02:00", "03:00"])
def test_the_interval_before_the_skipped_hour_may_end_at_either_time(registered, end):
    registered.put("measurements/a.csv", readings("T1", "2024-03-10", f"01:55 {end} 03:05"))
    assert registered.column("measurements", "strftime(interval_end, '%H:%M')") == ["09:55", "10:00", "10:05"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (readings("T1", "2024-11-03", "00:55 01:00 01:05 02:00"), 3, "ambiguous"),
        (readings("T1", "2024-03-10", "01:55 02:30"), 3, "does not exist"),
        (readings("TH", "2024-03-10", "01:00 02:00 03:00"), 3, "does not exist"),
        (readings("M1", "2024-03-10", "01:05 01:07"), 3, "5-minute reading cannot end"),
        (readings("M-15", "2024-03-10", "01:00 01:05"), 3, "15-minute reading cannot end"),
        (readings("M1", "2024-03-10", "01:00", minutes=30), 2, "not allowed"),
        (readings("M1", "2024-03-10", "01:00 02:00 03:00"), 2, "60 minutes apart"),
        (readings("M1", "2024-03-10", "01:00 01:15 01:30 02:00"), 2, "15 minutes apart"),
        (readings("M1", "2024-03-10", "01:30") + "M1,2024-03-10 02:00,1,0,60\n", 3, "overlaps"),
        (readings("M1", "2024-03-10", "01:30 01:30"), 3, "conflicts"),
        (readings("M9", "2024-03-10", "01:30 01:35"), 2, "not in meters"),
    ],
)
def test_a_bad_reading_is_refused(registered, text, line, cause):
    registered.put("measurements/a.csv", text)
    problem = registered.problem("measurements")
    assert (problem.line, cause in problem.cause) == (line, True)


def test_a_repeat_is_seen_in_a_day_with_no_gap(registered):
    day = readings("H1", "2024-03-10", " ".join(f"{hour}:00" for hour in range(1, 25)))
    registered.put("measurements/a.csv", day + "H1,2024-03-10 05:00,99,0,\n")
    assert registered.problem("measurements").line == 26


def test_gaps_and_stated_minutes_are_fine(registered):
    registered.put("measurements/a.csv", readings("M1", "2024-03-10", "01:00 02:00 03:00", minutes=60))
    registered.put("measurements/b.csv", readings("M1", "2024-03-10", "03:05 03:10 09:00 20:00"))
    assert registered.column("measurements", "minutes") == ["60"] * 3 + ["5"] * 4


def test_bad_readings_in_the_margin_are_left_out_and_stop_nothing(registered):
    days = "".join(f"M1,2024-03-{day} 10:00,1,0,\n" for day in range(20, 27))
    bad = "M1,2024-03-22 11:05,x,0,\nM9,2024-03-22 11:05,1,0,\nM1,2024-03-24 10:00,2,0,\n"
    registered.put("measurements/a.csv", HEADER + days + bad)
    assert registered.column("measurements", "operating_day", "2024-03-23") == ["2024-03-22", "2024-03-23"]


def test_a_refused_meter_is_not_also_reported_as_unknown(registered):
    registered.put("meters/n.csv", "meter_id,resource_id,role,valid_from\nM9,U1,chief,2016-01-01\n")
    registered.put("measurements/a.csv", readings("M9", "2024-03-10", "01:30"))
    feeds = [catalog.feeds()[name] for name in ("measurements", "meters", "resources")]
    problems = load(registered.db, survey(registered.home, registered.settings, feeds), feeds, None, None)
    assert [problem.value for problem in problems] == ["chief"]


def export(start=datetime(2024, 3, 5), count=288):
    ends = (start + timedelta(minutes=5 * n) for n in range(1, count + 1))
    rows = (f"{n},{end:%d/%m/%Y %H:%M},2.5,0,1,{'Real' if n else 'Estimada'}\n" for n, end in enumerate(ends))
    return EXPORT + "".join(rows) + "Total,,720,0,288,\n"


@pytest.mark.parametrize(
    ("path", "titles", "meter"),
    [
        ("M1.csv", "", "M1"),
        ("perfil_M1_2024-03-05 (1).csv", "", "M1"),
        ("T1/2024/03/05.csv", "", "T1"),
        ("a.csv", "Medidor:,T1\n", "T1"),
    ],
)
def test_a_meter_file_names_its_meter_and_shows_its_date_order(registered, path, titles, meter):
    registered.put(f"measurements/{path}", titles + export())
    found = registered.rows(
        "measurements", "meter_id, operating_day, estimated, count(*) over (partition by estimated)"
    )
    assert set(found) == {(meter, "2024-03-05", "false", "287"), (meter, "2024-03-05", "true", "1")}


@pytest.mark.parametrize("path", ["M10.csv", "M1-2.csv", "T1/M1.csv", "readings.csv"])
def test_a_meter_file_with_no_one_meter_is_refused(registered, path):
    registered.put(f"measurements/{path}", export())
    assert "its path names" in registered.problem("measurements", "2024-03-05").cause
    assert registered.load("measurements", "2024-03-08") == []


def test_a_date_and_a_time_in_two_columns(registered):
    registered.put(
        "measurements/M1.csv", "Fecha;Hora;kWh E;kWh R\n25/03/2024;11:55 p. m.;1,5;0\n25/03/2024;24:00;2;0\n"
    )
    assert registered.column("measurements", "interval_end") == ["2024-03-26 05:55:00", "2024-03-26 06:00:00"]


def test_an_instruction_in_the_repeated_hour_needs_an_offset(registered):
    header = "resource_id,account_id,issued_at,reached_at,mw,mode\n"
    registered.put("instructions/a.csv", header + "U2,A,2024-11-03 01:30,,5,cag\n")
    assert "ambiguous" in registered.problem("instructions", "2024-11-04").cause
    registered.put("instructions/a.csv", header + "U2,A,2024-11-03 01:30-07:00,2024-11-03 02:00,5,cag\n")
    assert registered.rows("instructions", "issued_at, reached_at, operating_day") == [
        ("2024-11-03 08:30:00", "2024-11-03 10:00:00", "2024-11-03")
    ]


def test_a_licence_bears_on_all_its_days(registered):
    header = "resource_id,starts_at,ends_at,available_mw\n"
    rows = "U1,2024-03-01 22:00,2024-03-20 23:00,5\nU1,2024-04-02 10:00,2024-04-02 09:00,5\n"
    registered.put("licences/a.csv", header + rows + "U1,2025-01-01 00:00,9999-12-31 00:00,0\n")
    assert registered.rows("licences", "operating_day, last_day", "2024-03-10") == [("2024-03-01", "2024-03-20")]
    assert registered.rows("licences", first="2024-03-21") == []
    assert registered.problem("licences", "2024-04-02").cause == "It is before starts_at"
    assert registered.column("licences", "last_day", "2030-01-01") == ["9999-12-31"]
