import pytest

from netrel import InputError, Options
from netrel.formats.inspection import Inspection
from netrel.problem.availability import own_link_unavailability
from tests.formats.comparing import link_values, node_rows, noticed


def table(names, values):
    return f"from,to,{names}\nA,B,{values}\n"


@pytest.mark.parametrize(
    ("names", "values", "units", "expected"),
    [
        ("availability", "0.999", {}, 0.001),
        ("availability", "99.9%", {}, 0.001),
        ("Availability [%]", "99.9", {}, 0.001),
        ("availability", "99.9", {"availability": "%"}, 0.001),
        ("unavailability", "2e-17", {}, 2e-17),
        ("MTBF,MTTR", "990,10", {}, 0.01),
        ("MTBF (years),mttr_min", "2,90", {}, 1.5 / 17521.5),
        ("MTBF,MTTR", "2 years,1.5 h", {}, 1.5 / 17521.5),
        ("outages_per_year,repair_hours", "0.24,16", {}, 3.84 / 8763.84),
        ("Failure rate (1/yr),Repair time (days)", "0.5,1", {}, 12 / 8772),
        ("failure_rate,mttr", "0.5,24", {"failure_rate": "/year"}, 12 / 8772),
        ("failure rate (FIT),mttr", "1e5,10", {}, 0.001 / 1.001),
        ("length_m,outagesPerKmYear,repairHours", "50000,0.01,24", {}, 12 / 8772),
        ("length,Faults per 100 km per year,mttr", "50,1,24", {"length": "km"}, 12 / 8772),
        ("Length (miles),Outages per 100 miles per year,mttr", "50,1,24", {}, 12 / 8772),
        ("Forced outages per year,Avg. outage duration (hrs/outage)", "0.5,24", {}, 12 / 8772),
        ("Momentary outages per year,Sustained outages per year,Duration (h)", "9,0.5,24", {}, 12 / 8772),
        ("λ (f/yr),r (h)", "0.5,10:30", {}, 5.25 / 8765.25),
        ("Failure rate (%/yr),mttr", "50,24", {}, 12 / 8772),
        ("FOR %", "0.2", {}, 0.002),
        ("FOR", "0.2", {"FOR": "%"}, 0.002),
        ("Forced outage rate (%)", "0.2", {}, 0.002),
        ("Unavailability (h/yr)", "8.76", {}, 0.001),
    ],
)
def test_each_way_of_stating_it(read_text, names, values, units, expected):
    network = read_text(table(names, values), units=units)
    assert own_link_unavailability(network, Options())[0] == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("names", "values", "message"),
    [
        ("outage_rate,mttr", "0.24,16", "'outage_rate' gives no unit.*--units 'outage_rate=/year'"),
        ("faults_per_km,mttr", "0.24,16", "--units 'faults_per_km=/km/year'"),
        ("availability", "99.9", "line 2: .*--units 'availability=%'"),
        ("availability (%)", "0.999", "line 2: .*=fraction"),
        ("availability", "24/7", "line 2: .*--no-failure-data"),
        ("mttr", "-4", "line 2: 'mttr' is '-4'. Give a number that is not negative"),
        ("MTTR (min)", "10:30", "line 2: .* is '10:30'"),
        ("length_km", "far", "line 2: 'length_km' is 'far'"),
    ],
)
def test_doubtful_values_are_refused(read_text, names, values, message):
    with pytest.raises(InputError, match=message):
        read_text(table(names, values))


def test_no_unit_is_assumed_and_no_column_passed_over_in_silence(read_text):
    network = read_text(table("length,MTBF,MTTR,storm outages", "3,990,10,2"))
    assert "lengthKm" not in network.link_properties
    assert noticed(network, "'length' gives no unit")
    assert noticed(network, "'MTBF' as mtbfHours (taken to be hours")
    assert noticed(network, "not used as failure data: 'storm outages'")


@pytest.mark.parametrize("column", ["Ausfallrate (1/100km/a)", "Störungen per 100 km"])
def test_a_chosen_column_keeps_the_unit_in_its_name(read_text, column):
    text = table(f"{column},Duration (h)", "2,8")
    network = read_text(text, columns={"outagesPerKmYear": column})
    assert (link_values(network, "outagesPerKmYear"), link_values(network, "repairHours")) == ([0.02], [8])
    assert noticed(network, "a rate per km but no length: 1")
    assert Inspection.of_network(network).links_with_failure_data == 0
    with pytest.raises(InputError, match="holds outagesPerKmYear and not outagesPerYear"):
        read_text(text, columns={"outagesPerYear": column})


def test_a_duration_without_a_rate_is_no_repair_time(read_text):
    assert list(read_text(table("Duration (min)", "3")).link_properties) == ["Duration (min)"]


def test_failure_data_can_be_ignored_without_being_lost(read_text):
    network = read_text(table("availability,Avail %,outage_rate", "bad,99,0.2"), failure_data=False)
    assert list(network.link_properties) == ["ignored_availability", "ignored_Avail %", "ignored_outage_rate"]


def test_a_familiar_name_with_other_content_does_not_refuse_the_file(read_text):
    network = read_text(table("capacity", "OC-48"), others={"nodes.csv": "id,lat\nA,5712000\nB,5713000\n"})
    assert link_values(network, "file_capacity") == ["OC-48"]
    assert node_rows(network)["A"] == {"lat": 5712000}
    assert noticed(network, "not used as latitude")


def test_risk_groups_are_lists_of_text(read_text):
    network = read_text('from,to,SRLG\nA,B,duct 1; 07\nB,C,\nC,A,"[""a;b""]"\n')
    assert link_values(network, "riskGroups") == [["duct 1", "07"], None, ["a;b"]]


@pytest.mark.parametrize(
    ("column", "states", "kept"),
    [
        ("status", ("operational", "Proposed", ""), 2),
        ("in_service", ("True", "False", "True"), 2),
        ("status", ("1", "0", "0"), 1),
        ("status", ("0", "1", "2"), 3),
        ("status", ("open", "closed", "open"), 3),
    ],
)
def test_links_out_of_service(read_text, column, states, kept):
    text = f"from,to,{column}\n" + "".join(f"hub,{end},{state}\n" for end, state in enumerate(states))
    assert read_text(text).link_count == kept
    assert read_text(text, include_out_of_service=True).link_count == 3
