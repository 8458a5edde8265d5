"""The library's two entry points: one figure, or everything."""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any

from netrel.errors import InputError
from netrel.formats.service_table import with_table_read
from netrel.measures import areas, curves, inputs, isolation, origins, segments
from netrel.measures.frequency import with_frequency
from netrel.measures.side_by_side import take_side_by_side
from netrel.measures.study import Findings, Study
from netrel.network import as_network
from netrel.options import Options
from netrel.planning.plan import recommend
from netrel.problem.areas import area_property
from netrel.questions import defaults
from netrel.questions.asking import Asked, with_defaults
from netrel.questions.question import Question
from netrel.results.analysis import Analysis
from netrel.results.elements import LinkResult, NodeResult, ResultTable, RiskGroupResult, table_of
from netrel.results.estimate import Estimate
from netrel.results.notices import notice, notice_fields
from netrel.results.services import ServiceResult
from netrel.runner import Runner

MEASURES = (origins.findings, segments.findings, isolation.findings, curves.findings)
"""Taken after the questions and before the plan. All of those may run side by side."""


def reliability(network: Any, *, runner: Runner | None = None, **options: Any) -> Estimate:
    """The probability that the nodes that are up (or the terminals) are connected.

    `network` is a `Network` or a networkx graph, and `options` are the fields of `Options`.
    Both nodes and links fail; `node_availability=1` gives the classical all-terminal reliability.
    What had to be assumed, which `analyze` lists in its result, comes as a `UserWarning`.

    >>> import networkx as nx
    >>> round(reliability(nx.cycle_graph(3), link_availability=0.9, node_availability=1).reliability, 6)
    0.972
    """
    converted, chosen = as_network(network), Options.of(**with_table_read(options))
    if chosen.services:
        raise InputError("Services have a figure each, and reliability gives only one. Use analyze.")
    study = Study.of(converted, chosen, runner)
    assumed = [one.text for one in (*study.problem.assumed.notices, *Asked.of(study).unused)]
    # Whoever holds a Network has its notices already.
    for text in (*(() if converted is network else converted.notices), *assumed):
        warnings.warn(text, stacklevel=2)
    return with_frequency(study.problem, chosen, study.runner)


def analyze(network: Any, *, runner: Runner | None = None, **options: Any) -> Analysis:
    """Reliability in the three models, results for every node and link, curves, and links to add.

    Takes the same arguments as `reliability`.
    """
    network = as_network(network)
    chosen = with_defaults(network, Options.of(**with_table_read(options)))
    area_property(network, chosen)  # A wrong name is refused before the work, and not after it.
    asked = Asked.of(Study.of(network, chosen, runner))

    def answer(question: Question, study: Study) -> Findings:
        return asked.own(question, question.findings(study)) | question.details(study)

    found = take_side_by_side(
        asked.study,
        [
            lambda study: _disconnection(asked.leading, study) | inputs.findings(study),
            *(partial(answer, question) for question in asked.questions.values()),
            *MEASURES,
            partial(defaults.findings, asked.leading),
            lambda study: recommend(replace(asked, study=study)),
        ],
    )
    found = defaults.with_default_share(found) | areas.findings(asked.study, found)
    return Analysis(
        **found.summary,
        **notice_fields((*found.notices, *asked.unused)),
        question=asked.leading.name,
        headline_notice=next((one.text for one in found.notices if one.weight == "decisive"), None),
        risk_groups=tuple(map(RiskGroupResult.model_validate, ResultTable(found.groups))),
        seed=asked.study.options.seed,
        nodes=table_of(NodeResult, found.nodes),
        links=table_of(LinkResult, found.links),
        services=table_of(ServiceResult, found.services or {"id": ()}),
    )


def _disconnection(leading: Question, study: Study) -> Findings:
    if (count := study.weak.component_count) == 1:
        return Findings()
    words = (
        f"The network is disconnected: it has {count:,} components, and the largest holds "
        f"{(study.weak.component == 0).sum():,} of its {study.problem.node_count:,} nodes. "
    )
    return Findings(
        notices=(notice("disconnected", "decisive", (words + leading.when_disconnected(study)).strip()),)
    )
