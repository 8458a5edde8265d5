"""Registers and logs as people write them."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from openpyxl import Workbook

from netrel.errors import InputError
from netrel.fitting import fit
from netrel.fitting.dates import read_dates

ASSETS = "id,lengthKm\nA,1\nB,3\n"


@pytest.fixture
def fitted(tmp_path):
    def run(log, assets=ASSETS, **options):
        (tmp_path / "assets.csv").write_text(assets, encoding="utf-8")
        (tmp_path / "log.csv").write_text(log, encoding="utf-8")
        return fit(tmp_path / "assets.csv", tmp_path / "log.csv", **options)

    return run


def said(rates, words):
    return any(words in notice for notice in rates.report.notices)


@pytest.mark.parametrize(
    ("moment", "spellings"),
    [
        (
            "2021-03-04",
            "2021-03-04|2021/3/4|20210304|4.3.2021|04/03/21|4 Mar 2021|March 4th, 2021|04-MAR-21|44259|"
            "4. März 2021|Thu, 4 Mar 2021|2021-Mar-04|1614816000000",
        ),
        (
            "2021-03-04T18:00",
            "2021-03-04T18:00:00Z|2021-03-04 18:00:00.000+01:00|4/3/2021 6:00 PM|4 Mar 2021, 6pm|44259.75|"
            "04.03.2021 18:00 Uhr|2021/03/04 18:00:00+00",
        ),
        ("2021-03-01", "2021-03|03/2021|March 2021"),
        ("2021-01-01", "2021|2021.0|2,021|2 021|2.021E+03"),
    ],
)
def test_dates(moment, spellings):
    expected = (np.datetime64(moment) - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    assert read_dates(spellings.split("|"), "dmy").days == pytest.approx(expected, abs=1e-9)


def test_what_is_no_date():
    cells = [
        "31.2.2020",
        "2020-13-01",
        "spring",
        "3 Mar",
        "Mar-21",
        "12",
        "2O20",
        "2020-01-01 25:00",
        "14:30",
    ]
    assert np.isnan(read_dates(cells, "dmy").days).all()


@pytest.mark.parametrize(
    ("column", "cell", "hours"),
    [
        *(("duration", cell, 2.5) for cell in ("2:30", "02:30:00", "2 h 30 min", "2h30", "150m", "PT2H30M")),
        *(("duration", cell, 1.5) for cell in ("90 min", "1,5", "1.5", "1,5 Std", "1 hour and 30 minutes")),
        ("duration", "1 day, 2:00:00", 26),
        ("Duration (min)", "90", 1.5),
        ("Duration (min)", "2 h", 2),
        ("outage_minutes", "90", 1.5),
        ("Repair time [days]", "2", 48),
        ("repairHours", "3", 3),
        ("Duration of outage (min)", "30", 0.5),
        ("Repair time", "2:30", 2.5),
    ],
)
def test_durations(fitted, column, cell, hours):
    assert fitted(f"asset;date;{column}\nA;2020-05-01;{cell}\n")[0]["repairHours"] == pytest.approx(hours)


@pytest.mark.parametrize(
    "log",
    [
        "asset,start,end\nA,2020-01-31 23:00,2020-02-01 01:30",
        "asset,start,end\nA,01/31/2020 11:00 PM,02/01/2020 1:30 AM",
        "asset,start,end\nA,2020-03-29T01:00+01:00,2020-03-29T04:30+02:00",
        "asset,start,end\nA,2020-01-31T23:00,01:30",
        "asset,date,start,end\nA,31.1.2020,23:00,01:30",
        "asset,date,outage time,restoration time,faults\nA,31.1.2020,23:00,01:30,tree on line",
        "asset,date,time off,restoration time\nA,31.1.2020,23:00,01:30",
        "asset,Start date,Start time,End date,End time\nA,31/1/2020,23:00,1/2/2020,01:30",
        "asset,Outage start,Restoration time\nA,2020-01-31 23:00,2020-02-01 01:30\nB,2020-02-03 10:00,",
        "asset,start,end\nA,03/04/2020 10:00,03/04/2020 12:30",
    ],
)
def test_starts_and_ends(fitted, log):
    assert fitted(log)[0]["repairHours"] == pytest.approx(2.5)


def test_an_order_that_changes_a_duration_must_be_given(fitted):
    log = "asset,start,end\nA,03/04/2020 10:00,04/04/2020 10:00\n"
    with pytest.raises(InputError, match=r"log\.csv, line 2: .*--units 'start=dmy'"):
        fitted(log)
    assert fitted(log, units={"start": "dmy"})[0]["repairHours"] == 24
    assert fitted(log, units={"start": "mdy"})[0]["repairHours"] == 31 * 24
    assert said(fitted("asset,date\nA,03/04/2020\n"), "the day is taken to come first")


def test_unused_records_are_counted_with_their_lines(fitted):
    log = "asset,date,duration\nA,2020,2\nZ,2020,1\n,2020,1\nA,1999,1\nB,2010,1\nA,soon,1\nA,2020,long\n"
    rates = fitted(log, "id,installed\nA,\nB,2015\n", first_year=2000)
    lines = {group.reason: [text.split(":")[0] for text in group.examples] for group in rates.report.unused}
    assert lines == {
        "unknownAsset": ["log.csv, line 3", "log.csv, line 4"],
        "outsideYears": ["log.csv, line 5"],
        "beforeInstallation": ["log.csv, line 6"],
        "unreadable": ["log.csv, line 7"],
    }
    assert (rates.report.faults, rates[0]["repairHours"]) == (2, 2)
    assert said(rates, "line 8: 'duration' is 'long'")


@pytest.mark.parametrize(
    ("assets", "options"),
    [
        ("assetId,lengthM\nA,2000", {}),
        ("OBJECTID,Pipe No.,length_ft\n1,A,6561.68", {}),
        ("Mains of the town\n\nid;Length (km);install year\nA;2,0;1950", {}),
        ("id,length,installed\n,m,\nA,2000,1950", {}),
        ("id,length\nA,2 km", {}),
        ("id,length,length_unit\nA,2000,m", {}),
        ("id,Shape_Length\nA,2000", {"units": {"Shape_Length": "m"}}),
        (
            "Kennung,Strecke (m),Jahr\nA,2000,1950",
            {"columns": {"id": "Kennung", "lengthKm": "Strecke (m)", "installed": "Jahr"}},
        ),
        ("id,km\na,2", {}),
        ("id,km,in_service,construction\nA,2,true,buried", {}),
        ("id,from,to,km\nA,,,2", {}),
    ],
)
def test_registers(fitted, assets, options):
    assert fitted("asset,date\nA,2020\n", assets, **options)[0]["outagesPerKmYear"] == pytest.approx(0.5)


def test_logs_with_other_columns(fitted):
    numbered = fitted("id,pipe,date\n1,2,2020\n2,2.0,2020\n", "id,km\n1,1\n2,1\n")
    assert [row["loggedFaults"] for row in numbered] == [0, 2]
    assert [row["loggedFaults"] for row in fitted("pipe,year,breaks\nA,2020,3\nB,2020,0\n")] == [3, 0]
    assert fitted("asset\nA\nB\n", first_year=2001, last_year=2010)[0]["outagesPerKmYear"] == 0.05
    columns = {"assetId": "Rohr", "date": "Tag", "duration": "Weg"}
    assert (
        fitted("Rohr,Tag,Weg\nA,1.2.2020,30\n", columns=columns, units={"Weg": "min"})[0]["repairHours"]
        == 0.5
    )


def test_years_without_a_log_are_pointed_out(fitted):
    log = "asset,date\nA,1985\n" + "A,2001\nB,2002\n" * 20
    assert said(fitted(log), "--from 2001 --to 2002")
    assert said(fitted("asset,date\n" + "A,2001-01-01\nB,2001-06-30\n" * 20), "50% of 2001 to 2001 empty")


def test_one_workbook_with_both_tables(tmp_path):
    book = Workbook()
    for title, rows in {
        "Breaks": [["Main", "Date", "Duration"], [7, datetime(2020, 3, 4, 5), timedelta(hours=26)]],
        "Mains": [["Main ID", "Length (m)", "Date laid"], [7, 500, datetime(1950, 1, 1)]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "water.xlsx")
    (row,) = fit(path, path)
    assert (row["id"], row["outagesPerKmYear"], row["repairHours"]) == ("7", 2, 26)


def test_pythons_own_values():
    log = [{"asset": np.int64(7), "date": datetime(2020, 3, 4, 5), "duration": timedelta(minutes=90)}]
    (row,) = fit(iter([{"id": 7, "lengthM": np.float64(1.25)}]), log)
    assert type(row) is dict
    assert (row["outagesPerKmYear"], row["repairHours"]) == pytest.approx((800, 1.5))


@pytest.mark.parametrize(
    ("log", "assets", "options", "message"),
    [
        ("asset,date\nA,31/12/2020\nB,12/31/2020", ASSETS, {}, r"line 2: .* at line 3.*2020-12-31"),
        ("asset,date\nA,then\nB,now", ASSETS, {}, r"log\.csv, line 2: 'date' is 'then'"),
        ("what,date\nA,2020", ASSETS, {}, r"log\.csv, line 1: .*--columns assetId=NAME"),
        ("asset,cause\nA,frost", ASSETS, {}, "--columns date=NAME"),
        ("asset,date\nX,2020", ASSETS, {}, "such as 'X', is an id of assets.csv"),
        ("asset,date,outage time\nA,2020-01-02,14:30", ASSETS, {}, "line 2: .*a duration or a time of day"),
        ("asset,date\n", ASSETS, {}, "lists no faults"),
        ('asset,date,duration\nA,2020,"1,500"', ASSETS, {}, "line 2: .*--decimal-mark"),
        ("asset,date\nA,2020", "id,km\nA,1\nA,2", {}, r"assets\.csv, line 3: 'A' is also at line 2"),
        ("asset,date\nA,2020", "id,length\nA,1", {}, "--units 'length=m'"),
        ("asset,date\nA,2020", "id,lengthM\nA,1\nB,4O", {}, r"assets\.csv, line 3: 'lengthM' is '4O'"),
        ("asset,date\nA,2020", "id,installed\nA,19x0", {}, r"assets\.csv, line 2: 'installed' is '19x0'"),
        ("asset,date\nA,2020", ASSETS, {"by": ["colour"]}, "no column 'colour'. It has 'id', 'lengthKm'"),
        ("asset,date\nA,2020", ASSETS, {"columns": {"date": "Day"}}, "log.csv has no column 'Day'"),
        ("asset,date\nA,2020", ASSETS, {"columns": {"when": "date"}}, "there is no 'when'"),
        ("asset,date\nA,2020", ASSETS, {"units": {"size": "m"}}, "a column 'size'"),
        ("asset,date\nA,2020", ASSETS, {"first_year": 2021}, "dates run from 2020 to 2020"),
        ("asset,date\nA,2020", ASSETS, {"first_year": 2021, "last_year": 2001}, "Swap them"),
        ("asset,date\nA,2020", ASSETS, {"last_year": 20}, "Give a year"),
    ],
)
def test_bad_input_names_its_place_and_remedy(fitted, log, assets, options, message):
    with pytest.raises(InputError, match=message):
        fitted(log, assets, **options)
