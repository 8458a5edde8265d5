"""`netrel report`, straight from files and with no server."""

import json
import re
import subprocess

import networkx as nx
import pytest
from playwright.sync_api import expect

import netrel
from netrel.network import as_network
from netrel_service.web.document import fresh_dashboard
from netrel_service.web.report import report_html
from tests.integration.stack import command
from tests.integration.web.service import AWKWARD_NODE, awkward_kite
from tests.manual import ROOT


def show(page, folder, graph, **options):
    network = as_network(graph)
    dashboard = fresh_dashboard(network, netrel.Options.of(**options), netrel.analyze(network, **options))
    (folder / "report.html").write_text(report_html(dashboard), "utf-8")
    page.goto((folder / "report.html").as_uri())
    expect(page.get_by_role("heading", name="What these figures rest on")).to_be_visible()
    assert not re.search(r"NaN|undefined|null|Infinity|\[object", page.locator("main").inner_text())


def selection(page, search):
    page.get_by_label("Find a node or link").fill(search)
    page.locator(".ranking .name").get_by_text(search, exact=True).click()
    return page.get_by_role("region", name="Selection")


def test_command_and_names_as_text(page, tmp_path):
    (tmp_path / "kite.json").write_text(json.dumps(awkward_kite()))

    def report(*words):
        return subprocess.run(
            command("report", "kite.json", *words), cwd=tmp_path, capture_output=True, text=True
        )

    assert report("--output", "kite.json").returncode == 2
    assert report("--output", "absent/kite.html").returncode == 2
    assert report().stdout == "Wrote kite-report.html.\n"
    page.goto((tmp_path / "kite-report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    assert AWKWARD_NODE in page.locator(".ranking .name").all_text_contents()
    expect(page.locator("main script, main img")).to_have_count(0)


def test_a_click_on_the_map_gives_the_reliability_without_that_link(page, tmp_path):
    square = nx.cycle_graph(4)
    for node, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)]):
        square.add_node(node, x=x, y=y)
    show(page, tmp_path, square, link_availability=0.9, node_availability=1, add_links=0)
    canvas = page.locator("canvas")
    canvas.click(position={"x": canvas.bounding_box()["width"] / 2, "y": 36})
    details = page.get_by_role("region", name="Selection")
    expect(details.locator("h2")).to_have_text("2 – 3")
    expect(details).to_contain_text(f"{0.9**3:.2%} (exact)")


def test_losses_follow_the_sources(page, tmp_path):
    show(page, tmp_path, nx.path_graph(5), sources=["0"], add_links=0, curves=False)
    expect(selection(page, "1")).to_contain_text("cuts off 3 nodes: 2, 3, 4.")


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (nx.empty_graph(1), {}, "1 node and 0 links"),
        (nx.cycle_graph(5), {"link_availability": 1, "node_availability": 1}, "∞ nines"),
        (
            nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(3)),
            {},
            "Reliability of the largest component (5 nodes)",
        ),
        (nx.petersen_graph(), {"method": "sampled", "samples": 2000}, "sampled, 95%"),
        (nx.random_labeled_tree(5000, seed=1), {"add_links": 0, "curves": False}, "4,999 bridges"),
    ],
    ids=["one node", "perfect", "disconnected", "sampled", "5,000 nodes"],
)
def test_unusual_networks(page, tmp_path, graph, options, words):
    show(page, tmp_path, graph, **options)
    expect(page.locator("main")).to_contain_text(words)
    page.wait_for_function(
        """() => {
          const canvas = document.querySelector("canvas");
          return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
        }"""
    )


def test_a_click_tells_what_a_fault_does(page, tmp_path):
    samples = ROOT / "tests/formats/samples"
    feeder = netrel.read(samples / "feeder.csv", samples / "feeder.nodes.csv")
    show(page, tmp_path, feeder, add_switches=1, curves=False)
    details = selection(page, "North1 – North2")
    for text in ("N3 at North2", "Close: T1", "Off until switching: 47 customers", "repair: 420 customers"):
        expect(details).to_contain_text(text)
    expect(page.locator("div.legend")).to_contain_text("open end of a tie")
    expect(page.get_by_role("region", name="Switches to add")).to_contain_text("from 260 to 0")


def test_a_link_is_found_where_its_route_runs(page, tmp_path):
    graph = nx.Graph([("a", "b", {"shape": [1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0]})])
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 1, "y": 0})])
    show(page, tmp_path, graph, add_links=0, curves=False)
    canvas = page.locator("canvas")
    canvas.click(position={"x": canvas.bounding_box()["width"] / 2, "y": 36})
    expect(page.get_by_role("region", name="Selection").locator("h2")).to_have_text("a – b")


def test_services_come_worst_first_and_show_their_routes(page, tmp_path):
    services = [{"id": "ring", "source": 0, "target": 1, "protection": "1+1"}, "0:2"]
    graph = nx.cycle_graph(4)
    graph.add_edge(2, 4)
    show(page, tmp_path, graph, services=[*services, "0:4"], target_availability=0.999, node_availability=1)
    listed = page.get_by_role("region", name="Services")
    assert listed.locator(".name").all_text_contents() == ["0–4", "0–2", "ring"]
    before = page.locator("canvas").screenshot()
    listed.get_by_text("ring", exact=True).click()
    expect(page.get_by_role("region", name="Selection")).to_contain_text("Backup: 0 → 3 → 2 → 1")
    assert page.locator("canvas").screenshot() != before


def test_modules_in_folders_are_bundled(page, tmp_path, monkeypatch):
    files = {
        "style.css": "",
        "report.js": 'import "./one/shown.js";',
        "word.js": 'export const word = "top";',
        "one/word.js": 'export { word } from "../two/word.js";',
        "two/word.js": 'import { word as top } from "../word.js"; export const word = top + " and two";',
        "one/shown.js": 'import { word } from "./word.js"; document.querySelector("main").append(word);',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr("netrel_service.web.report.STATIC", tmp_path)
    network = as_network(nx.path_graph(2))
    dashboard = fresh_dashboard(network, netrel.Options.of(), netrel.analyze(network, curves=False))
    (tmp_path / "report.html").write_text(report_html(dashboard), "utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("main").inner_text() == "top and two"
