"""No click on the page loses work, makes a change twice, or acts on another change than it names."""

import json
import re

import pytest
from playwright.sync_api import expect

from netrel import Options
from netrel.options.changes import Changes
from tests.integration.stack import eventually
from tests.integration.web.clicking import choose, confirm, file, press, region
from tests.integration.web.service import KITE
from tests.manual import ROOT

QUICK = {"curves": False, "addLinks": 0}
FEEDER = [ROOT / "tests/formats/samples" / one for one in ("feeder.csv", "feeder.nodes.csv")]


@pytest.fixture
def visit(api, page, name):
    """Stores the kite with these options, and opens it."""

    def stored_and_shown(content=KITE, **options):
        api.stored(name, content, options=json.dumps(QUICK | options))
        page.goto(f"{api.url}/#token={api.token}")
        page.get_by_role("link", name=name, exact=True).click()
        expect(region(page, "At a glance")).to_be_visible()

    return stored_and_shown


def link_ids(stack, name):
    return sorted(stack.client.load(name)[0].link_ids)


def settings_form(page, **typed):
    press(page, "Settings")
    form = page.get_by_role("form", name="Settings")
    for label, text in typed.items():
        form.get_by_label(label.replace("_", " "), exact=True).fill(text)
    return form


def test_undo_takes_back_the_setting(stack, page, name, visit):
    visit(fixedCost=10, budget=20)
    press(settings_form(page, Budget="30"), "Save and analyse")
    expect(page.get_by_text("Saved.")).to_be_visible()
    press(page, "Undo")
    expect(page.get_by_role("dialog")).to_contain_text("Set budget to 30")
    confirm(page, "Undo")
    expect(page.get_by_text("Undid the change of settings.")).to_be_visible()
    assert stack.client.options(name).budget == 20

    press(page, "Changes")
    press(region(page, "Changes").get_by_role("row", name="Set budget"), "Redo")
    confirm(page, "Redo")
    expect(region(page, "Changes").get_by_role("button", name="Undo")).to_have_count(2)
    assert stack.client.options(name).budget == 30


def test_each_button_acts_on_its_own_change(stack, page, name, visit):
    visit()
    press(choose(page, "a – b"), "Remove")
    confirm(page, "Remove")
    expect(page.get_by_text("Changed.")).to_be_visible()
    stack.client.edit(name, Changes(remove_link=("de",)))
    press(page, "Take it back")
    confirm(page, "Undo")
    expect(page.get_by_text("Undid the edit.")).to_be_visible()
    assert link_ids(stack, name) == ["ab", "bc", "ca", "cd"]

    stack.current(name, 4)
    page.reload()
    expect(region(page, "At a glance")).to_be_visible()
    press(page, "Delete")
    confirm(page, "Delete")
    press(page, "Bring it back")
    expect(page.locator("h1")).to_have_text(name)
    page.go_back()
    expect(page.get_by_role("link", name=name, exact=True)).to_be_visible()
    expect(page.get_by_role("button", name="Bring it back")).to_have_count(0)


def test_a_deleted_network_comes_back_beside_its_successor(stack, api, page, name):
    api.stored(name, options=json.dumps(QUICK))
    stack.client.delete(name)
    api.stored(name, "source,target\nx,y\n", options=json.dumps(QUICK))
    page.goto(f"{api.url}/#token={api.token}")
    press(region(page, "Deleted networks").get_by_role("row", name=name), "Restore")
    confirm(page, "Bring it back")
    expect(page.locator("h1")).to_have_text(f"{name} restored")
    assert [len(link_ids(stack, one)) for one in (name, f"{name} restored")] == [1, 5]


def test_replacing_names_the_data_and_the_network(stack, api, page, name):
    stack.netrel("import", *FEEDER, "--name", name, "--repair-hours", 4, "--add-links", 0, "--no-curves")
    other = api.stored(f"{name}-other", options=json.dumps(QUICK))
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_label("Network files").set_input_files(FEEDER[0])
    page.get_by_label("Repair hours").fill("4")
    field = page.get_by_label("Name", exact=True)
    field.fill(name)
    press(page, "Store and analyse")
    expect(page.get_by_text("the mark as a source on 1 node")).to_be_visible()
    field.evaluate("(input, name) => (input.value = name)", f"{name}-other")
    press(page, "Replace it")
    expect(page.locator("h1")).to_have_text(name)
    assert {"customers", "demand", "isSource"} <= stack.client.load(name)[0].node_properties.keys()
    assert api.json(other)["revision"] == 1


def test_a_file_with_risk_groups_is_stored(stack, api, page, name):
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_label("Network files").set_input_files(
        file(f"{name}.csv", "source,target,riskGroups\na,b,duct\nb,c,duct\nc,a,\n")
    )
    press(page, "Store and analyse")
    page.get_by_label("Risk group availability").fill("99.99%")
    press(page, "Store and analyse")
    expect(region(page, "Weak points")).to_contain_text("duct")


def test_settings_are_stored_whole_or_not_at_all(stack, page, name, visit):
    visit("source,target,outagesPerYear\na,b,1\nb,c,1\n", repairHours=4)
    form = settings_form(page, Repair_hours="")
    press(form, "Save and analyse")
    expect(form.get_by_role("alert")).to_contain_text("repair")

    form.get_by_label("Repair hours").fill("soon")
    press(form, "Save and analyse")
    expect(form.get_by_label("Repair hours")).to_have_attribute("aria-invalid", "true")

    form.get_by_label("Repair hours").fill("8 h")
    form.get_by_label("Services", exact=True).set_input_files(file("sold.csv", "from,to\na,nowhere\n"))
    expect(form.get_by_role("alert")).to_contain_text("nowhere")
    assert (stack.client.options(name).repair_hours, stack.client.state(name).revision) == (4, 1)
    press(form, "Save and analyse")
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert stack.client.options(name).repair_hours == 8


def test_a_double_click_changes_nothing_twice(stack, page, name, visit):
    visit()
    choose(page, "c – d")
    # The second half of a double click that began on the list.
    region(page, "Selection").get_by_role("button", name="Remove", exact=True).dispatch_event(
        "click", {"detail": 2}
    )
    press(page, "What if it is doubled?")
    make = page.get_by_role("button", name="Make this change")
    make.evaluate("(button) => (button.click(), button.click())")
    expect(region(page, "History").locator("tbody tr")).to_have_count(2)
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert link_ids(stack, name) == ["ab", "bc", "ca", "cd", "de", "new-1"]


def test_writes_before_the_redraw(stack, page, name, visit):
    visit()
    page.route("**/dashboard", lambda route: route.abort())
    for node in "ab":
        press(choose(page, node), "Make it a source")
        eventually(lambda node=node: node in (stack.client.options(name).sources or ()))
    assert stack.client.options(name).sources == ("a", "b")
    choose(page, "a – b").get_by_label("Its availability").fill("90%")
    press(page, "Set")
    expect(page.get_by_text("Changed.")).to_be_visible()

    stack.client.queue(name, Options(seed=5))
    choose(page, "a – b").get_by_label("Its availability").fill("80%")
    press(page, "Set")
    expect(page.get_by_text("has changed since you saw it")).to_be_visible()
    assert stack.client.load(name)[0].link_numbers("availability")[0] == 0.9


def test_removing_a_source_offers_the_mend(stack, page, name, visit):
    visit(sources=["a", "e"], services=["a:e", "a:b"])
    press(choose(page, "e"), "What if it is removed?")
    expect(region(page, "Selection")).to_contain_text("e is a chosen source")
    press(page, "Make this change")
    expect(page.get_by_role("dialog")).to_contain_text("e is an end of the service a–e")
    confirm(page, "Remove and mend")
    assert stack.current(name, 2)["serviceTotalsCount"] == 1
    assert stack.client.options(name).sources == ("a",)


def test_the_last_source_of_a_file_says_why_it_stays(stack, api, page, name):
    stack.netrel("import", *FEEDER, "--name", name, "--repair-hours", 4, "--add-links", 0, "--wait")
    network = stack.client.load(name)[0]
    source = network.node_name(list(network.node_properties["isSource"]).index(True))
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_role("link", name=name).click()
    press(choose(page, source), "No longer a source")
    expect(page.get_by_role("alert")).to_contain_text("is the last source")


def test_the_badge_claims_no_more_than_is_known(stack, page, name, visit):
    visit()
    badge = page.locator(".title .status")
    expect(page.locator(".title")).to_contain_text(re.compile(r"checked for changes \d+ s ago"))
    page.route("**/api/v1/**", lambda route: route.abort())
    expect(badge).to_have_text("Not reachable")
    page.unroute("**/api/v1/**")
    expect(badge).to_have_text("Up to date")


def test_a_late_job_leaves_the_planner_where_they_are(stack, api, page, name, visit):
    other = api.stored(f"{name}-other", options=json.dumps(QUICK))
    visit()
    with stack.blocking(name, "a"):
        press(page, "Delete")
        confirm(page, "Delete")
        expect(page.locator(".progress")).to_be_visible()
        page.goto(f"{api.url}/#/{other}")
        expect(page.locator("h1")).to_have_text(f"{name}-other")
    with page.expect_response(lambda answer: "/jobs/" in answer.url and answer.json()["status"] == "done"):
        pass
    with page.expect_response(lambda answer: "/networks" in answer.url):
        pass
    assert page.url.endswith(other)


def test_a_reader_sees_the_settings_and_the_changes(api, reader, page, name):
    api.stored(name, options=json.dumps(QUICK | {"repairHours": 6, "seed": 7}))
    page.goto(f"{api.url}/#token={reader.token}")
    page.get_by_role("link", name=name).click()
    form = settings_form(page)
    expect(form.get_by_label("Repair hours")).to_have_value("6")
    expect(form.get_by_label("Seed")).to_be_visible()
    expect(form.get_by_label("Seed")).not_to_be_editable()
    press(page, "Changes")
    expect(region(page, "Changes")).to_contain_text("Made the network.")
    expect(page.get_by_role("button", name=re.compile("Save|Undo"))).to_have_count(0)


def test_an_edit_is_made_once_and_on_the_revision_that_was_seen(stack, api, name):
    path, link = api.stored(name, options=json.dumps(QUICK)), {"addLink": ["a:e"]}
    first, second = (api.result(api.patch(f"{path}?revision=1&requestKey=k", json=link)) for _ in range(2))
    assert first["changeId"] == second["changeId"] == api.json(f"{path}/changes")[0]["id"]
    stack.current(name, 2)
    with stack.paused("beat"):
        stack.cypher("MATCH (n:NetworkNode {network: $name, id: 'b'}) DETACH DELETE n", name=name)
        assert "since you saw it" in api.ended(api.patch(f"{path}?revision=2", json=link))["error"]
    assert api.patch(f"{path}/options?revision=2", json={}).status_code == 409
    assert api.ended(api.delete(f"{path}?revision=2"))["status"] == "failed"
    assert link_ids(stack, name) == ["ca", "cd", "de", "new-1"]
