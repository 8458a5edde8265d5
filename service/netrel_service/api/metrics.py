"""The figures that Prometheus scrapes. They are read from Neo4j each time, so any replica gives the same."""

from collections.abc import Iterator
from typing import get_args

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from netrel_schema.database.connection import Properties
from netrel_schema.jobs.monitoring import JobTally, job_tallies, watched_networks
from netrel_schema.jobs.state import ANALYSIS
from netrel_schema.networks.catalog import status_of
from netrel_service.api.backend import Backend
from netrel_service.client import JobState, NetworkState
from netrel_workers.kinds import KINDS

# metric: (property, help)
_GAUGES = {
    "downtime_ratio": ("unreliability", "Combined unreliability, with all its digits."),
    "downtime_low_ratio": ("unreliabilityLow", "Lower end of the combined unreliability's interval."),
    "downtime_high_ratio": ("unreliabilityHigh", "Upper end of the combined unreliability's interval."),
    "reliability_ratio": ("reliability", "Probability that the network works, with links and nodes failing."),
    "connected_ratio": ("connectedShareValue", "Expected share of the nodes in the largest component."),
    "supplied_ratio": ("suppliedShareValue", "With sources: expected share of the demand supplied."),
    "supplied_low_ratio": ("suppliedShareLow", "Lower end of the supplied share's interval."),
    "supplied_high_ratio": ("suppliedShareHigh", "Upper end of the supplied share's interval."),
    "saifi": ("outagesSaifiValue", "With sources: interruptions a year for the average customer."),
    "maifi": ("outagesMaifiValue", "With sources: momentary interruptions a year for the average customer."),
    "saidi_seconds": ("outagesSaidiHoursValue", "With sources: time a year without supply for a customer."),
    "caidi_seconds": ("outagesCaidiHoursValue", "With sources: mean length of a customer's interruption."),
    "asai_ratio": ("outagesAsaiValue", "With sources: share of the time that a customer has supply."),
    "energy_not_supplied": ("outagesEnergyNotSuppliedValue", "With sources: demand times hours lost a year."),
    "served_ratio": ("servedShareValue", "With services: expected share of the traffic served."),
    "served_low_ratio": ("servedShareLow", "Lower end of the served share's interval."),
    "served_high_ratio": ("servedShareHigh", "Upper end of the served share's interval."),
    "services": ("serviceTotalsCount", "Services of the network."),
    "missed_targets": ("serviceTotalsMissedCount", "Services that miss their target availability."),
    "nodes": ("nodeCount", "Nodes of the network."),
    "links": ("linkCount", "Links of the network."),
    "analyzed_timestamp_seconds": ("analyzedAtSeconds", "When the latest analysis finished."),
    "checked_timestamp_seconds": ("checkedAtSeconds", "When it was last compared with what was analysed."),
    "analysis_duration_seconds": ("analysisSeconds", "How long the latest analysis took."),
}
_SINGLE_POINTS = {
    "bridge": "bridgeCount",
    "cut_node": "cutNodeCount",
    "supply_bridge": "supplyBridgeCount",
    "supply_cut_node": "supplyCutNodeCount",
    "service_link": "serviceTotalsSinglePointCount",
    "service_node": "serviceTotalsSinglePointNodeCount",
    "service_risk_group": "serviceTotalsSinglePointRiskGroupCount",
}
_NETWORK_STATUSES = get_args(NetworkState.model_fields["status"].annotation)
_JOB_STATUSES = get_args(JobState.model_fields["status"].annotation)


class Metrics(Collector):
    def __init__(self, backend: Backend) -> None:
        self.backend = backend

    def collect(self) -> Iterator[Metric]:
        health, read = self.backend.health, self.backend.client.database.read
        servers = GaugeMetricFamily("netrel_server_up", "Whether the server answers.", labels=["server"])
        for probe in (health.neo4j, health.redis):
            servers.add_metric([probe.name.lower()], probe.problem is None)
        yield servers
        if health.neo4j.problem is None:
            yield from network_metrics(watched_networks(read))
            yield from job_metrics(job_tallies(read))


def network_metrics(networks: list[Properties]) -> Iterator[Metric]:
    def gauge(name: str, explanation: str, *labels: str) -> GaugeMetricFamily:
        return GaugeMetricFamily(f"netrel_network_{name}", explanation, labels=["network", *labels])

    plain = {key: gauge(name, explanation) for name, (key, explanation) in _GAUGES.items()}
    stale = gauge("stale", "1 unless the results belong to the network as it is now.")
    overdue = gauge("check_overdue", "1 if the check for edits made in Cypher is overdue.")
    statuses = gauge("status", "1 for the network's status, 0 for the others.", "status")
    methods = gauge("method_info", "How the reliability was obtained.", "method")
    questions = gauge("question_info", "The headline: services, supply or connectivity.", "question")
    weak = gauge("single_points_of_failure", "Elements whose loss alone cuts something off.", "kind")
    analyses = CounterMetricFamily("netrel_network_analyses", "Analyses finished.", labels=["network"])
    for network in networks:
        name = network["name"]
        for key, family in plain.items():
            if network.get(key) is not None:
                family.add_metric([name], network[key] * (3600 if "Hours" in key else 1))
        is_overdue = bool(network.get("isOverdue"))
        stale.add_metric([name], is_overdue or network.get("analyzedRevision") != network["revision"])
        overdue.add_metric([name], is_overdue)
        analyses.add_metric([name], network.get("analysisCount", 0))
        for status in _NETWORK_STATUSES:
            statuses.add_metric([name, status], status_of(network) == status)
        if "method" in network:
            methods.add_metric([name, network["method"]], 1)
            questions.add_metric([name, network.get("question", "connectivity")], 1)
        for kind, key in _SINGLE_POINTS.items():
            if key in network:
                weak.add_metric([name, kind], network[key])
    yield from (*plain.values(), stale, overdue, statuses, methods, questions, weak, analyses)


def job_metrics(tallies: list[JobTally]) -> Iterator[Metric]:
    def gauge(name: str, explanation: str) -> GaugeMetricFamily:
        return GaugeMetricFamily(f"netrel_{name}", explanation, labels=["kind", "status"])

    jobs = gauge("jobs", "Each network's analysis, and the other jobs of the last day.")
    mean = gauge("job_mean_duration_seconds", "Mean duration of those jobs' last runs.")
    longest = gauge("job_longest_duration_seconds", "Longest of those jobs' last runs.")
    # Zeros are given too, so that a rule sees the first failure as a rise.
    counts = {(kind, status): 0 for kind in KINDS for status in _JOB_STATUSES}
    counts |= {(ANALYSIS, status): 0 for status in _NETWORK_STATUSES}
    for tally in tallies:
        counts[tally.kind, tally.status] = tally.job_count
        if tally.mean_seconds is not None and tally.longest_seconds is not None:
            mean.add_metric([tally.kind, tally.status], tally.mean_seconds)
            longest.add_metric([tally.kind, tally.status], tally.longest_seconds)
    for labels, count in counts.items():
        jobs.add_metric(labels, count)
    yield from (jobs, mean, longest)
