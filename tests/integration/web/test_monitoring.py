"""The metrics, the alert rules, and the Grafana dashboard against a real Prometheus."""

import json
import subprocess
from contextlib import suppress
from pathlib import Path

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.integration.stack import eventually
from tests.integration.web.service import AWKWARD, free_port, path_of, program, serving

ROOT = Path(__file__).parents[3]
MONITORING = ROOT / "monitoring"
SERVICE = "api:8750"
"""Where the other containers find the service."""


def promtool(*words, text=None):
    done = subprocess.run([program("promtool"), *words], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_alert_rules():
    promtool("test", "rules", MONITORING / "alerts.test.yml")


def test_metrics(api, reader, awkward, supplied, served):
    api.result(api.post(f"{awkward}/what-if", json={"changes": {"removeNode": ["e"]}}))
    text = reader.get(f"{reader.url}/metrics").text
    promtool("check", "metrics", text=text)
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def value(metric, **labels):
        (found,) = (sample.value for sample in samples if (sample.name, sample.labels) == (metric, labels))
        return found

    summary = reader.json(f"{awkward}/summary")
    assert value("netrel_network_downtime_ratio", network=AWKWARD) == summary["combined"]["unreliability"]
    assert value("netrel_network_connected_ratio", network=AWKWARD) == summary["connectedShare"]["value"]
    assert value("netrel_network_single_points_of_failure", network=AWKWARD, kind="bridge") == 2
    assert value("netrel_network_stale", network=AWKWARD) == 0
    assert value("netrel_network_missed_targets", network=served) == 1
    assert value("netrel_network_analysis_duration_seconds", network=AWKWARD) > 0
    assert value("netrel_jobs", kind="what-if", status="done") >= 1
    assert value("netrel_job_mean_duration_seconds", kind="what-if", status="done") > 0
    outages = reader.json(f"networks/{supplied}/summary")["outages"]
    assert value("netrel_network_saifi", network=supplied) == outages["saifi"]["value"]
    assert value("netrel_network_maifi", network=supplied) == outages["maifi"]["value"]
    assert value("netrel_network_saidi_seconds", network=supplied) == 3600 * outages["saidiHours"]["value"]
    assert value("netrel_network_question_info", network=supplied, question="supply") == 1
    assert value("netrel_network_single_points_of_failure", network=supplied, kind="supply_cut_node") == 3
    rules = (MONITORING / "alerts.yml").read_text().replace("(", " ").replace("[", " ").replace("{", " ")
    assert {word for word in rules.split() if word.startswith("netrel_")} <= {
        sample.name for sample in samples
    }


@pytest.fixture
def prometheus(reader, awkward, supplied, served, tmp_path):
    """Evaluates PromQL. Only the address, the paths and the pace differ from what is shipped."""
    (tmp_path / "token").write_text(reader.token)
    configuration = (MONITORING / "prometheus.yml").read_text()
    for shipped, local in {
        SERVICE: reader.url.removeprefix("http://"),
        "/run/secrets/read_token": str(tmp_path / "token"),
        "alerts.yml": str(MONITORING / "alerts.yml"),
        "15s": "2s",
    }.items():
        configuration = configuration.replace(shipped, local)
    (tmp_path / "prometheus.yml").write_text(configuration)
    address = f"127.0.0.1:{free_port()}"

    def evaluate(query):
        with suppress(httpx.HTTPError):
            response = httpx.get(f"http://{address}/api/v1/query", params={"query": query}, trust_env=False)
            return response.raise_for_status().json()["data"]["result"]
        return []

    words = [program("prometheus"), "--config.file=prometheus.yml", "--storage.tsdb.path=data"]
    with subprocess.Popen(
        [*words, f"--web.listen-address={address}", "--log.level=error"], cwd=tmp_path
    ) as server:
        try:
            eventually(lambda: evaluate("netrel_network_stale"))
            yield evaluate
        finally:
            server.terminate()


def test_every_grafana_panel_gets_data(reader, prometheus, supplied, served):
    dashboard = json.loads((MONITORING / "grafana/dashboards/netrel.json").read_text())
    provisioned = yaml.safe_load((MONITORING / "grafana/datasources/netrel.yml").read_text())["datasources"]
    assert {(panel["datasource"]["uid"], panel["datasource"]["type"]) for panel in dashboard["panels"]} == {
        (source["uid"], source["type"]) for source in provisioned
    }
    for panel, target in ((one, target) for one in dashboard["panels"] for target in one["targets"]):
        top = panel["gridPos"]["y"]
        name = supplied if top < 13 else served if top < 22 else AWKWARD
        if "expr" in target:
            assert prometheus(target["expr"].replace('"$network"', json.dumps(name))), target["expr"]
        else:
            url = target["url"].replace(f"http://{SERVICE}", reader.url)
            url = url.replace("networks/${network:percentencode}", path_of(name))
            row = reader.json(url)[target["root_selector"]][0]
            assert all(row[column["selector"]] is not None for column in target["columns"])


def test_compose_runs_the_service(stack):
    """Containers cannot be run here, so the service's command line runs against the test's servers."""
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["api"]
    assert service["ports"] == ["127.0.0.1:8750:8750"]
    environment = {
        name: name if name.endswith("_TOKEN") else stack.connection.get(name[7:].lower(), "")
        for name in service["environment"]
    }
    environment["NETREL_HOME"] = str(stack.home / "unused")
    # The last --host wins, which keeps the test on loopback.
    words = (*service["command"][1:], "--host", "127.0.0.1")
    with serving(stack, "NETREL_READ_TOKEN", words, **environment) as api:
        assert api.json("session")["access"] == "read"
        eventually(lambda: api.get("networks").is_success)
