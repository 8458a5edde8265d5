"""Reading the page: faults, searches, long lists, single points, and what a redraw keeps."""

import re

import networkx as nx
import pytest
from playwright.sync_api import expect

import netrel
from netrel import Network, Options
from netrel.network import as_network
from netrel.options.changes import Changes
from tests.integration.web.clicking import choose, press, region, visit
from tests.manual import ROOT

QUICK = {"add_links": 0, "curves": False}
SAMPLES = ROOT / "tests/formats/samples"
# Two triangles that meet at the Hub, the first with both its links to it in one duct, and a spur.
BOW_TIE = Network(
    ["n1", "n2", "n3", "n4", "n5", "n6"],
    [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)],
    node_properties={"name": ["Ash", "Birch", "Hub", "Elm", "Fir", "Spur"]},
    link_properties={"riskGroups": ["", "duct", "duct", "", "", "", ""]},
)
SERVICES = [
    {"id": "gold-10", "source": "Ash", "target": "Spur", "targetAvailability": 0.9999},
    {"id": "rose-gold-1", "source": "Birch", "target": "Elm", "traffic": 3},
    {"id": "gold-1", "source": "Elm", "target": "Spur", "protection": "1+1"},
]


def long_street():
    """JUNCTION-1 is the harmless end of a street, whose other junctions all have names that start like it."""
    names = ["JUNCTION-1", *(f"JUNCTION-1{number}" for number in range(50)), "OLD-JUNCTION-1"]
    graph = nx.path_graph(names)
    nx.set_node_attributes(graph, {name: {"x": at, "y": at / 4} for at, name in enumerate(names)})
    return as_network(graph)


@pytest.fixture(scope="module", autouse=True)
def stored(stack):
    feeder = netrel.read(SAMPLES / "feeder.csv", SAMPLES / "feeder.nodes.csv")
    networks = {
        "read-feeder": (feeder, Options.of(add_links=2, add_switches=1, cost_per_km=10, curves=False)),
        "read-circuits": (BOW_TIE, Options.of(services=SERVICES, risk_group_availability=0.999, **QUICK)),
        "read-street": (long_street(), Options.of(sources=["OLD-JUNCTION-1"], **QUICK)),
        "read-mesh": (BOW_TIE, Options.of(risk_group_availability=0.999, add_links=0)),
        "read-ring": (as_network(nx.cycle_graph("abcde")), Options.of(add_links=1)),
    }
    for name, (network, options) in networks.items():
        stack.client.store(name, network, options)
    for name in networks:
        stack.current(name)
    yield
    for name in networks:
        stack.client.delete(name, can_undo=False)


def names_in(within):
    return within.locator(".name").all_text_contents()


def test_a_fault_names_the_breaker_that_trips(api, page):
    visit(page, api, "read-feeder")
    # A disconnector lies between the first and the substation, and a fuse guards the second.
    assert (
        "Trips: the breaker at Substation on Substation – North1 (link N1)\n"
        in choose(page, "North2 – North3").inner_text()
    )
    assert (
        "Trips: the breaker at North2 on North2 – Village (link N5)\n"
        in choose(page, "North2 – Village").inner_text()
    )


def test_a_search_puts_the_exact_name_first(api, page):
    visit(page, api, "read-street")
    page.get_by_label("Find a node or link").fill("junction-1")
    found = names_in(region(page, "Weak points"))
    assert found[:2] == ["JUNCTION-1", "JUNCTION-1 – JUNCTION-10"]
    assert all(name.startswith("JUNCTION-1") for name in found)
    visit(page, api, "read-circuits")
    page.get_by_label("Find a service").fill("gold-1")
    assert names_in(region(page, "Services")) == ["gold-1", "gold-10", "rose-gold-1"]


def test_a_long_list_opens(api, page):
    visit(page, api, "read-street")
    selection = choose(page, "JUNCTION-149")
    assert selection.locator(".verdict").inner_text().count("JUNCTION-") == 8
    selection.get_by_role("button", name="and 42 more").click()
    assert len(set(re.findall(r"JUNCTION-\d+", selection.locator(".verdict").inner_text()))) == 50


def test_no_button_covers_the_map(api, page):
    visit(page, api, "read-street")
    for width in (1440, 390):
        page.set_viewport_size({"width": width, "height": 900})
        drawn, buttons = (page.locator(part).bounding_box() for part in ("canvas", ".zoom"))
        assert buttons["x"] >= drawn["x"] + drawn["width"] or buttons["y"] >= drawn["y"] + drawn["height"]


def test_a_redraw_keeps_what_the_planner_was_looking_at(stack, api, page, name):
    def picture():
        page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
        return page.locator("canvas").evaluate("canvas => canvas.toDataURL()")

    def redraw(change):
        page.locator("canvas").evaluate("canvas => canvas.dataset.old = true")
        change()
        page.locator("canvas:not([data-old])").wait_for()

    stack.client.store(name, long_street(), Options.of(sources=["OLD-JUNCTION-1"], **QUICK))
    stack.current(name)
    visit(page, api, name)
    press(page, "Demand cut off")
    choose(page, "JUNCTION-120")
    for _ in range(3):
        press(page, "Zoom in")
    page.get_by_label("Find a node or link").focus()
    before = picture()
    redraw(lambda: api.patch(f"networks/{name}/options", json={"options": {"seed": 1}}))
    assert region(page, "Selection").locator("h2").all_text_contents() == ["JUNCTION-120"]
    assert page.get_by_role("button", name="Demand cut off").get_attribute("aria-pressed") == "true"
    assert picture() == before
    page.keyboard.type(" –")
    assert page.get_by_label("Find a node or link").input_value() == "JUNCTION-120 –"

    redraw(lambda: stack.client.edit(name, Changes.of(remove_node=["JUNCTION-120"])))
    assert region(page, "Selection").count() == 0


def test_a_service_names_its_single_points(stack, api, page):
    assert stack.cypher(
        "MATCH (s:NetrelService {network: 'read-circuits', id: 'gold-10'}) "
        "RETURN s.netrelDependsOnNodes AS nodes, s.netrelDependsOnRiskGroups AS groups"
    ) == [{"nodes": ["n3", "n5"], "groups": ["duct"]}]
    visit(page, api, "read-circuits")
    assert "1 link, 2 nodes and 1 risk group" in region(page, "At a glance").inner_text()
    assert "shares link Fir – Spur, node Fir" in region(page, "Services").inner_text()
    region(page, "Services").get_by_text("gold-10").click()
    assert "fails: risk group duct, Fir – Spur, Hub, Fir" in region(page, "Selection").inner_text()
    for point in ("Hub", "duct"):
        assert re.search(r"takes down\s+gold-10, rose-gold-1", choose(page, point).inner_text())


def test_an_analysis_without_the_newer_fields_is_drawn(api, page):
    dashboard = api.json("networks/read-circuits/dashboard")
    dashboard["analysis"]["serviceTotals"] |= {
        "singlePointNodeCount": None,
        "singlePointRiskGroupCount": None,
    }
    for service in dashboard["analysis"]["services"]:
        del service["dependsOnNodes"], service["dependsOnRiskGroups"]
    page.route("**/dashboard", lambda route: route.fulfill(json=dashboard))
    visit(page, api, "read-circuits")
    region(page, "Services").get_by_text("gold-10").click()
    assert "fails: Fir – Spur\n" in region(page, "Selection").inner_text()
    assert "takes down" not in choose(page, "Hub").inner_text()
    assert not re.search(r"NaN|undefined|null", page.locator("main").inner_text())


def test_one_terminal_is_said_beside_the_headline(stack, api, page, name):
    stack.client.store(name, BOW_TIE, Options.of(risk_group_availability=1, terminals=["Hub"], **QUICK))
    stack.current(name)
    visit(page, api, name)
    assert "The only terminal is Hub" in region(page, "At a glance").inner_text().split("Reliability\n")[0]
    press(choose(page, "Ash"), "Make it a terminal")
    expect(region(page, "At a glance")).not_to_contain_text("The only terminal")


def test_compare_shows_removed_devices(stack, api, page, name):
    stack.netrel("copy", "read-feeder", name)
    stack.current(name)
    stack.client.edit(name, Changes.of(remove_device=["N5@North2"], add_breaker=["S2@South1"]))
    stack.current(name, 2)
    visit(page, api, f"diff/read-feeder/{name}")
    shown = region(page, "What is built").inner_text()
    assert re.search(r"Breaker at North2\s+on North2 – Village\s+removed", shown)
    assert re.search(r"Breaker at South1\s+on South1 – South2\s+added", shown)
    assert "North2 – Village" in stack.netrel("diff", "read-feeder", name).stdout


def rows_behind(stack, panel):
    """What the statement behind the panel's Cypher button returns. Neo4j refuses several at once."""
    press(panel, "Cypher")
    statement = panel.locator("pre").inner_text()
    press(panel, "Cypher")
    return stack.cypher(statement)


def figure(text):
    """The first number in it, as the page rounds it."""
    digits, percent = re.search(r"(\d[\d,]*\.?\d*(?:e−\d+)?)(%?)", text).groups()
    value = float(digits.replace(",", "").replace("−", "-"))
    return pytest.approx(value / 100 if percent else value, rel=1e-2)


def column(panel, at):
    return [figure(text) for text in panel.locator(f"tbody td:nth-child({at})").all_inner_texts()]


@pytest.mark.parametrize(("network", "count"), [("read-feeder", 4), ("read-circuits", 2), ("read-mesh", 3)])
def test_the_cypher_of_the_weak_points_follows_the_measure(stack, api, page, network, count):
    visit(page, api, network)
    listed, measures = region(page, "Weak points"), region(page, "Map").locator(".switcher button").all()
    facts = stack.network(network)
    assert len(measures) == count
    for measure in measures:
        measure.click()
        for more in listed.get_by_role("button", name="Show more").all():
            more.click()
        rows = rows_behind(stack, listed)
        assert [row["name"] for row in rows] == names_in(listed), measure.inner_text()
        assert [row["value"] for row in rows] == column(listed, 2), measure.inner_text()
        drawn = rows_behind(stack, region(page, "Map"))
        assert drawn[: len(rows)] == rows
        assert sum(row["kind"] != "risk group" for row in drawn) == facts["nodeCount"] + facts["linkCount"]


def test_the_cypher_of_the_other_panels_gives_what_they_show(stack, api, page):
    def behind(title):
        return rows_behind(stack, region(page, title))

    def figures(title="At a glance"):
        return [figure(text) for text in region(page, title).locator(".figure strong").all_inner_texts()]

    def points(title):
        page.wait_for_function(
            "(card) => card.querySelector('.js-plotly-plot')?.data", arg=region(page, title).element_handle()
        )
        return region(page, title).locator(".js-plotly-plot").evaluate("plot => plot.data")

    visit(page, api, "read-circuits")
    (row,) = behind("At a glance")
    shown = ("missedTargets", "servedShare", "downtimeMinutesPerYear", "singlePoints")
    assert [row[key] for key in shown] == figures()
    rows = behind("Services")
    assert [row["id"] for row in rows] == names_in(region(page, "Services"))
    assert [row["downtimeMinutesPerYear"] for row in rows] == column(region(page, "Services"), 5)
    assert [row["minutesPerYear"] for row in behind("History")] == column(region(page, "History"), 4)

    visit(page, api, "read-feeder")
    (row,) = behind("At a glance")
    assert [row[key] for key in ("suppliedShare", "saidiHours", "saifi", "singlePoints")] == figures()
    (entry,) = behind("History")
    assert (
        entry["saidiHours"]
        == row["saidiHours"]
        == figure(region(page, "History").locator("tbody").get_by_text("SAIDI").inner_text())
    )
    assert [entry["minutesPerYear"]] == column(region(page, "History"), 4)
    switches = region(page, "Switches to add")
    assert [row["customerHoursSaved"] for row in behind("Switches to add")] == column(switches, 3)
    links = [f"{row['source']} – {row['target']}" for row in behind("Links to add")]
    assert links == names_in(region(page, "Links to add"))
    rows = behind("Gain against spend")
    drawn = [
        point
        for line in points("Gain against spend")
        for point in zip(line["x"][1:], line["y"][1:], strict=True)
    ]
    assert [(row["cost"], row["minutesSavedPerYear"]) for row in rows] == drawn != []

    visit(page, api, "read-ring")
    (row,) = behind("At a glance")
    shown = ("reliability", "downtimeMinutesPerYear", "connectedShare", "singlePoints")
    assert [row[key] for key in shown] == figures()
    press(page, "0 to 100%")
    for model in ("Links", "Nodes"):
        press(region(page, "Reliability curves"), model)
        curve = pytest.approx([row["reliability"] for row in behind("Reliability curves")])
        assert points("Reliability curves")[0]["y"] == curve, model
