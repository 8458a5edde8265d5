"""A value that is refused is marked at its field, in plain words."""

import json

from playwright.sync_api import expect

from tests.integration.web.clicking import visit
from tests.integration.web.service import assert_error


def test_the_api_names_the_field_and_reads_written_numbers(api, name):
    path = api.stored(name, options=json.dumps({"repairHours": "8 h", "addLinks": 0, "curves": False}))
    refused = api.patch(f"{path}/options", json={"options": {"repairHours": "soon", "fixedCost": "2,000"}})
    assert_error(refused, 422, "repair hours is 'soon': give a number in hours")
    assert refused.json()["fields"] == {
        "repairHours": "Give a number in hours, or with a unit such as min or days.",
        "fixedCost": "That can be read in two ways. Write 2000 or 2.0.",
    }
    uploaded = api.upload(f"{name}-2", options='{"linkAvailability": 2}')
    assert uploaded.json()["fields"] == {"linkAvailability": "Give 1 or less."}
    assert api.patch(f"{path}/options", json={"options": {"fixedCost": "2,000,000"}}).is_success
    assert {"repairHours": 8, "fixedCost": 2e6}.items() <= api.json(f"{path}/options").items()


SHOW_FORM = """async (values) => {
  const [{ optionForm }, { call }, { fill }] = await Promise.all(
    ["form", "api", "dom"].map((name) => import(`./static/${name}.js`)),
  );
  window.form = optionForm((await call("GET", "session")).settings, values);
  window.save = async () => {
    try {
      await call("PATCH", "networks/served/options", form.changes());
    } catch (error) {
      return form.mark(error);
    }
  };
  fill(document.querySelector("main"), form.view);
}"""


def test_a_form_marks_the_fields_that_are_refused(api, page, served):
    def marked():
        return page.locator("label:has([aria-invalid=true])").all_text_contents()

    visit(page, api, served)
    page.evaluate(SHOW_FORM, {})
    page.get_by_text("More settings").click()
    page.get_by_label("Time budget").fill("0")
    page.get_by_label("Risk groups").fill("duct=99,9%, bridge=0,5")
    assert page.evaluate("form.changes().options.riskGroups") == {"duct": "99,9%", "bridge": "0,5"}
    page.get_by_text("More settings").click()
    page.get_by_label("Repair hours").fill("2,000")
    assert page.evaluate("save()") is True
    assert marked() == ["Repair hours", "Time budget"]
    expect(page.get_by_label("Time budget")).to_be_visible()
    expect(page.get_by_label("Time budget")).to_have_accessible_description("Give more than 0.")

    page.get_by_label("Risk groups").fill("duct")
    assert page.evaluate("save()") is True
    assert marked() == ["Risk groups"]
    assert page.evaluate("form.mark(new Error('Give it one with --repair-hours.'))") is True
    assert marked() == ["Repair hours"]
    assert page.evaluate("form.mark(new Error('The service does not answer.'))") is False
    assert marked() == []


def test_a_form_can_be_read_only(api, page, served):
    visit(page, api, served)
    page.evaluate(SHOW_FORM, {"repairHours": 8, "seed": 4})
    page.evaluate("form.makeReadOnly()")
    assert page.get_by_label("Repair hours").input_value() == "8"
    assert page.get_by_label("Seed").is_visible()
    assert page.locator("main :is(input:read-write, select:enabled)").count() == 0
