"""The live page in a real browser."""

import re

from playwright.sync_api import expect

from tests.integration.web.clicking import confirm, press, region
from tests.integration.web.service import AWKWARD, AWKWARD_NODE, KITE


def test_from_a_file_to_an_accepted_link(stack, api, page, name):
    page.goto(stack.netrel("dashboard").stdout.strip())
    picker = page.get_by_label("Network files")
    picker.set_input_files({"name": "bad.csv", "mimeType": "text/csv", "buffer": b""})
    expect(page.get_by_role("alert")).to_contain_text("bad.csv")
    assert api.token not in page.url

    dropped = page.evaluate_handle(
        """([name, text]) => {
          const drop = new DataTransfer();
          drop.items.add(new File([text], name));
          return drop;
        }""",
        [f"{name}.csv", KITE],
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    page.get_by_label("Link availability", exact=True).fill("99%")
    press(page, "Store and analyse")
    expect(region(page, "At a glance")).to_contain_text("2 bridges and 2 cut nodes", timeout=600_000)
    expect(region(page, "At a glance")).to_contain_text(f"{api.current(name)['reliability']:.3%}")

    region(page, "Weak points").get_by_text("c – d").click()
    expect(region(page, "Selection")).to_contain_text("Its loss cuts off 2 nodes: d, e.")
    page.get_by_role("button", name="What if it is doubled?").click()
    doubled = {"addLink": [{"source": "c", "target": "d"}]}
    saved = api.result(api.post(f"networks/{name}/what-if", json={"changes": doubled}))["minutesSavedPerYear"]
    expect(region(page, "Selection")).to_contain_text(
        f"saves {saved:,.0f} minutes of downtime a year (exact)"
    )

    page.get_by_role("button", name="Accept", exact=True).first.click()
    confirm(page, "Build")
    expect(region(page, "At a glance")).to_contain_text("0 bridges and 0 cut nodes")
    expect(region(page, "History")).to_contain_text("Edited")
    assert stack.value("MATCH ({network: $name})-[r:LINK]->() RETURN count(r)", name=name) == 6

    page.get_by_role("link", name="netrel").first.click()
    page.get_by_label("Network files").set_input_files(
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": KITE.encode()}
    )
    press(page, "Store and analyse")
    expect(page.get_by_role("listitem").last).to_contain_text("accepted or added by hand")
    page.get_by_role("button", name="Keep my edits").click()
    press(page, "Undo")
    confirm(page, "Undo")
    expect(page.get_by_text("Undid the accept.")).to_be_visible()
    expect(region(page, "At a glance")).to_contain_text("2 bridges and 2 cut nodes")

    press(page, "Delete")
    confirm(page, "Delete")
    expect(page.get_by_role("heading", name="Add a network")).to_be_visible()
    assert api.get(f"networks/{name}").status_code == 404
    press(page, "Bring it back")
    expect(region(page, "At a glance")).to_contain_text("2 bridges and 2 cut nodes")


def test_a_reader_signs_in_and_names_stay_text(reader, page, awkward):
    page.goto(reader.url)
    for token in ("wrong", reader.token):
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("not valid" if token == "wrong" else "Read-only")).to_be_visible()
    page.get_by_role("link", name=AWKWARD).click()
    expect(page.locator("h1")).to_have_text(AWKWARD)
    page.get_by_label("Find a node or link").fill("d")
    region(page, "Weak points").get_by_text("cut node").click()
    assert region(page, "Selection").locator("h2").text_content() == AWKWARD_NODE
    region(page, "Map").get_by_role("button", name="Cypher").click()
    expect(region(page, "Map").locator("pre")).to_contain_text("'criticality' AS wanted")
    region(page, "Map").get_by_role("button", name="Cypher").click()
    expect(page.locator("main script, main img")).to_have_count(0)
    expect(
        page.get_by_role("button", name=re.compile("Accept|Delete|What if|Undo|Copy$|Remove|Make it"))
    ).to_have_count(0)

    page.route("**/api/v1/**", lambda route: route.abort())
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(region(page, "At a glance")).to_be_visible()
    page.unroute("**/api/v1/**")
    expect(page.get_by_role("alert")).to_have_count(0)

    page.goto(f"{reader.url}/#/networks/missing")
    expect(page.get_by_role("alert")).to_contain_text("no stored network 'missing'")


def test_report_of_a_stored_network(stack, page, awkward, tmp_path):
    stack.netrel("report", AWKWARD, "--output", tmp_path / "stored.html")
    page.goto((tmp_path / "stored.html").as_uri())
    expect(region(page, "History")).to_contain_text("Imported")
    assert page.title() == f"{AWKWARD} · netrel"


def test_with_sources_every_panel_is_about_supply(stack, api, page, supplied):
    page.goto(stack.netrel("dashboard").stdout.strip())
    summary = api.json(f"networks/{supplied}/summary")
    share = f"{summary['suppliedShare']['value']:.5%}"
    expect(region(page, "Stored networks").get_by_role("row", name=supplied)).to_contain_text(share)
    page.get_by_role("link", name=supplied).click()
    expect(region(page, "At a glance")).to_contain_text(share)
    expect(region(page, "At a glance")).to_contain_text(f"(SAIFI){summary['outages']['saifi']['value']:.4g}")
    expect(region(page, "Weak points").locator(".name").first).to_have_text("c – d")
    expect(region(page, "History")).to_contain_text("without supply")

    region(page, "Weak points").get_by_text("duct", exact=True).click()
    expect(region(page, "Selection")).to_contain_text("Its loss cuts off 4 nodes")
    page.get_by_label("Find a node or link").fill("e")
    region(page, "Weak points").get_by_text("e", exact=True).click()
    page.get_by_role("button", name="What if it is out?").click()
    expect(region(page, "Selection")).to_contain_text(
        re.compile(r"adds 131,\d+ minutes a year without supply")
    )

    def answer(query):
        return stack.json("cypher", query, "--network", supplied)[0]

    assert answer("supply")["saidiHours"] == summary["outages"]["saidiHours"]["value"]
    assert (answer("supply-critical-links")["id"], answer("customer-outages")["id"]) == ("cd", "e")
    assert answer("risk-groups")["supplyCriticality"] == summary["riskGroups"][0]["supplyCriticality"]
