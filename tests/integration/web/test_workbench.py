"""A whole study on the page, and Cypher in Neo4j Browser."""

import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.integration.web.clicking import choose, confirm, file, press, region
from tests.integration.web.service import AWKWARD, AWKWARD_NODE, KITE

FEEDER = "Anfang,Ende,Strecke,Stoerungen\nWerk,Ost,2000,20\nOst,Mitte,1000,20\nMitte,West,3000,20\n"


def is_current(page):
    expect(page.locator(".title .status")).to_have_text("Up to date", timeout=600_000)


def download(page, kind, folder):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        press(page, kind)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_study(stack, api, page, name, tmp_path):
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_label("Network files").set_input_files(file(f"{name}.csv", FEEDER))
    expect(page.get_by_role("alert")).to_contain_text("“Link: one end” and “Link: other end” under “Holds”")
    expect(page.get_by_role("button", name="Store and analyse")).to_be_disabled()
    meanings = {"Anfang": "source", "Ende": "target", "Strecke": "lengthKm", "Stoerungen": "outagesPerKmYear"}
    for column, role in meanings.items():
        page.get_by_label(f"{column} holds").select_option(role)
    page.get_by_label("Unit of Strecke").select_option("m")
    page.get_by_label("Unit of Stoerungen").select_option("/100km/year")
    expect(region(page, "What was read").get_by_role("row", name="Failure rate")).to_contain_text("0.2")
    expect(region(page, "What was read").get_by_role("row", name="Length (km)")).to_contain_text("1 to 3")
    assert api.get(f"networks/{name}").status_code == 404
    press(page, "Store and analyse")
    expect(page.get_by_role("alert")).to_contain_text("set one for all with “Repair hours”")
    assert "--" not in page.locator("main").inner_text()
    page.get_by_label("Repair hours").fill("5")
    press(page, "Store and analyse")
    expect(region(page, "At a glance")).to_contain_text("No failure data for 4 nodes", timeout=600_000)

    press(choose(page, "Werk"), "Make it a source")
    expect(region(page, "At a glance")).to_contain_text("SAIDI")
    press(page, "Settings")
    settings = page.get_by_role("form", name="Settings")
    expect(settings.get_by_label("Sources")).to_have_value("Werk")
    for label, text in {
        "Node availability": "1",
        "Budget": "250",
        "Fixed cost": "100",
        "Sources": "Wrek",
    }.items():
        settings.get_by_label(label, exact=True).fill(text)
    press(settings, "Save and analyse")
    expect(settings.get_by_role("alert")).to_contain_text("Werk")
    assert api.json(f"networks/{name}/options")["budget"] is None
    settings.get_by_label("Sources").fill("Werk")
    press(settings, "Save and analyse")
    expect(region(page, "Links to add")).to_contain_text("2 new links")
    # Each of the three loads waits for the lines before it: 2, 3 and 6 km at 0.2 faults of 5 hours.
    expect(region(page, "At a glance")).to_contain_text(re.compile(r"\(SAIDI\)3\.6[67]"))

    press(page, "Copy")
    confirm(page, "Copy")
    scenario = f"{name} scenario"
    expect(page.locator("h1")).to_have_text(scenario)
    press(page, "Accept the whole plan")
    expect(page.get_by_role("dialog")).to_contain_text("In all: 200")
    assert api.json(f"networks/{scenario}")["linkCount"] == 3
    confirm(page, "Build")
    expect(region(page, "Map")).to_contain_text("built from a plan")
    built = "MATCH ({network: $name})-[r:LINK]->() RETURN collect(r.netrelAcceptedRank)"
    assert (sorted(stack.value(built, name=scenario)), stack.value(built, name=name)) == ([1, 2], [])

    press(page, "Compare")
    confirm(page, "Compare")
    expect(region(page, "Figures")).to_contain_text(
        re.compile(r"saves 2[12]\d minutes a year without supply")
    )
    expect(region(page, "What is built")).to_contain_text("Cost of what is added200")
    expect(region(page, "Who gains").locator(".name")).to_have_text(["West", "Mitte", "Ost"])
    expect(region(page, "Who loses")).to_contain_text("None")

    page.get_by_role("link", name=scenario).click()
    press(page, "Undo")
    confirm(page, "Undo")
    expect(region(page, "At a glance")).to_contain_text(re.compile(r"\(SAIDI\)3\.6[67]"))
    is_current(page)
    summary = openpyxl.load_workbook(download(page, "Workbook (xlsx)", tmp_path))["Summary"]
    assert summary["A2"].value == "Demand supplied"
    features = json.loads(download(page, "Map layer (GeoJSON)", tmp_path).read_text())["features"]
    assert len(features) == 4 + 3 + 2
    page.goto(download(page, "Report (HTML)", tmp_path).as_uri())
    expect(page.locator("h1")).to_have_text(scenario)


def test_drawing_changing_and_services(stack, api, page, name):
    api.stored(name)
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_role("link", name=name).click()
    press(choose(page, "e"), "Draw a link from here")
    press(choose(page, "a"), "Make this change")
    expect(region(page, "At a glance")).to_contain_text("0 bridges")
    choose(page, "a – b").get_by_label("Its availability").fill("90%")
    press(page, "Set")
    expect(region(page, "History").locator("tbody tr")).to_have_count(3)
    press(choose(page, "c – d"), "Remove")
    confirm(page, "Remove")
    expect(region(page, "At a glance")).to_contain_text("2 bridges")
    network = stack.client.load(name)[0]
    assert (network.link_ids[0], network.link_numbers("availability")[0]) == ("ab", 0.9)

    press(page, "Settings")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.get_by_label("Services", exact=True).set_input_files(
        file("sold.csv", "from,to,SLA,Colour\na,d,99.9%,red\n")
    )
    expect(page.get_by_text("sold.csv: columns not used: 'Colour'")).to_be_visible()
    expect(region(page, "Services")).to_contain_text("missed")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    press(page, "Settings")
    press(page, "Remove 1 service")
    expect(region(page, "Services")).to_have_count(0)

    press(page, "Rename")
    page.get_by_label("New name").fill("..")
    confirm(page, "Rename")
    expect(page.get_by_role("alert")).to_contain_text("cannot name a network")
    press(page, "Rename")
    page.get_by_label("New name").fill(f"{name}/b")
    confirm(page, "Rename")
    expect(page.locator("h1")).to_have_text(f"{name}/b")
    expect(region(page, "History")).to_contain_text("service a–d added")


def test_names_stay_text_in_every_view(stack, api, page, awkward, name):
    page.goto(f"{api.url}/#token={api.token}")
    heading = AWKWARD.replace('"', '""')
    page.get_by_label("Network files").set_input_files(
        file("a.csv", f'source,target,"{heading}"\na,b,"{heading}"\n')
    )
    expect(page.get_by_label(f"{AWKWARD} holds")).to_be_visible()
    page.get_by_role("link", name=AWKWARD).click()
    press(page, "Copy")
    page.get_by_label("New name").fill(name + AWKWARD)
    confirm(page, "Copy")
    expect(page.locator("h1")).to_have_text(name + AWKWARD)
    page.get_by_role("button", name="Accept", exact=True).first.click()
    confirm(page, "Build")
    expect(region(page, "Map")).to_contain_text("built from a plan")
    press(page, "Compare")
    page.get_by_role("dialog").get_by_label("Against").select_option(AWKWARD)
    confirm(page, "Compare")
    expect(region(page, "Who gains").locator(".name", has_text="second line")).to_be_visible()
    assert AWKWARD_NODE in region(page, "Who gains").locator(".name").all_text_contents()
    expect(page.locator("main script, main img")).to_have_count(0)

    for route in ("report", "export"):
        response = api.get(f"{awkward}/{route}")
        assert re.fullmatch(
            r"attachment; filename\*=UTF-8''[\w%.-]+", response.headers["Content-Disposition"]
        )


@pytest.mark.parametrize("module", ["db/neo4j/tx/commit", "db/neo4j/query/v2"])
def test_neo4j_takes_no_queries_over_http(stack, reader, module):
    address = reader.json("session")["browserUrl"].removesuffix("browser/")
    assert address.startswith("http://127.0.0.1:")
    login = "neo4j", stack.connection["neo4j_password"]
    assert reader.post(address + module, json={}, auth=login).status_code in (404, 405)


def test_neo4j_browser_runs_a_cookbook_query(stack, api, browser, name):
    api.stored(name, KITE.replace("de,d,e", "far-spur,d,e"))
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        elsewhere = []
        context.route(
            re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: (elsewhere.append(route), route.abort())
        )
        page = context.new_page()
        page.goto(f"{api.url}/#token={api.token}")
        page.get_by_role("link", name=name).click()
        press(region(page, "Links to add"), "Cypher")
        with context.expect_page() as opened:
            region(page, "Links to add").get_by_role("link", name="Open in Neo4j Browser").click()
        client = opened.value
        client.get_by_test_id("username").fill("neo4j")
        client.get_by_test_id("password").fill(stack.netrel("token", "--neo4j").stdout.strip())
        client.get_by_test_id("connect").click()
        expect(client.get_by_text("You are connected as user")).to_be_visible()
        client.get_by_test_id("editor-Run").click()
        best = api.json(f"networks/{name}/recommendations")["recommendations"][0]
        expect(client.locator("table", has_text="minutesSavedPerYear")).to_contain_text(
            repr(best["minutesSavedPerYear"])[:10]
        )
        assert not elsewhere
