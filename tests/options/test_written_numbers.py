"""Options take numbers as planners write them, and refuse those that can be read in two ways."""

import json

import pytest

from netrel import InputError, Options
from netrel.options.changes import Changes
from netrel.options.description import describe
from netrel.options.reading import ReadingOptions
from netrel_service.cli.main import application
from tests.manual import ROOT


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("repair_hours", "8 h", 8),
        ("repair_hours", "1,5 Days", 36),
        ("switching_hours", "30 min", 0.5),
        ("time_budget", "2min", 120),
        ("time_budget", "5 s", 5),
        ("memory_budget", "2 GB", 2048),
        ("max_length_km", "500 m", 0.5),
        ("outages_per_km_year", "0,2", 0.2),
        ("outages_per_km_year", "0,002", 0.002),
        ("fixed_cost", "2,000,000", 2e6),
        ("fixed_cost", "2.000.000", 2e6),
        ("fixed_cost", "2 000", 2000),
        ("fixed_cost", "2,000.50", 2000.5),
        ("fixed_cost", "2.000,50", 2000.5),
        ("fixed_cost", "2.000", 2),
        ("samples", "2,000,000", 2_000_000),
        ("seed", "9,007,199,254,740,993", 2**53 + 1),
        ("link_availability", "99,9%", 0.999),
        ("link_availability", "99,999 %", 0.99999),
        ("link_availability", "0,999", 0.999),
        ("relative_error", "5%", 0.05),
    ],
)
def test_what_has_one_meaning_is_taken(name, text, value):
    assert getattr(Options.of(**{name: text}), name) == value


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("fixed_cost", "2,000", "Write 2000 or 2.0"),
        ("repair_hours", "1,250 h", "Write 1250 or 1.25"),
        ("repair_hours", "8 km", "in hours, or with a unit such as min or days"),
        ("repair_hours", "8 m", "in hours"),
        ("repair_hours", "-", "a number"),
        ("fixed_cost", "2 h", "without a unit"),
        ("fixed_cost", "1,2,3", "a number"),
        ("add_links", "2,5", "a whole number"),
        ("link_availability", "99,9", "with its sign: 99,9%"),
        ("repair_hours", "-8 h", "0 or more"),
    ],
)
def test_the_rest_is_refused_with_a_remedy(name, text, words):
    with pytest.raises(InputError, match=words) as refusal:
        Options.of(**{name: text})
    assert list(refusal.value.fields) == [Options.model_fields[name].alias]


@pytest.mark.parametrize("record", [Options, ReadingOptions])
def test_every_numeric_option_reads_them(record):
    names = [name for name, field in describe(record).items() if field.kind == "number"]
    assert names
    for name in names:
        with pytest.raises(InputError, match=r"Write 2000 or 2\.0|1 or less|less than 1|with its sign"):
            record.of(**{name: "2,000"})


def test_changes_read_them_too():
    (link,) = Changes.of(add_link=["a:b:99,5%:750 m"]).add_link
    assert (link.availability, link.length_km) == (0.995, 0.75)


def test_the_command_line_reads_them(capsys):
    def downtime(hours, rate):
        words = ["analyze", str(ROOT / "tests/formats/samples/ring.geojson"), "--json", "--no-failure-data"]
        words += ["--repair-hours", hours, "--outages-per-km-year", rate, "--add-links", "0", "--no-curves"]
        application("analyze")(words, standalone_mode=False)
        return json.loads(capsys.readouterr().out)["downtimeMinutesPerYear"]

    assert downtime("480 min", "0,2") == downtime("8", "0.2") != downtime("4", "0.2")
