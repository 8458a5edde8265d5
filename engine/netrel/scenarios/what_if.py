"""What a change would do."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netrel.arrays import Flags
from netrel.errors import InputError
from netrel.formats.service_table import with_table_read
from netrel.measures import inputs, isolation
from netrel.measures.study import Findings, Study
from netrel.network import Network, as_network
from netrel.network.editing import apply_changes, find_link
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.problem.availability import PERFECT_NEW_LINK, has_failure_data
from netrel.problem.risk_groups import group_members
from netrel.questions.answer import leading_answer
from netrel.questions.asking import Asked, with_defaults
from netrel.questions.question import Side
from netrel.results.notices import Notice, notice, notice_fields
from netrel.results.what_if import Headline, WhatIf
from netrel.runner import Runner
from netrel.structure import working_weak_points

NEARLY_ZERO = 0.01
"""A lower reliability tells a planner nothing, so the share of the nodes connected is given beside it."""


def what_if(
    network: Any, changes: Changes | Mapping[str, Any], *, runner: Runner | None = None, **options: Any
) -> WhatIf:
    """The figures of a `Network` or networkx graph before and after the changes, which are made to a copy.

    The options are those of `netrel.analyze`.

    >>> import networkx as nx
    >>> what_if(nx.path_graph(4), {"addLink": ["0:3"]}).former_cut_nodes
    ('1', '2')
    """
    old = as_network(network)
    settings = with_defaults(old, Options.of(**with_table_read(options)))
    if not isinstance(changes, Changes | Mapping):
        raise InputError('The changes must be a dictionary, such as {"addLink": ["A:B"]}.')
    changes = changes if isinstance(changes, Changes) else Changes.of(**changes)
    changes.require_any()
    new = apply_changes(old, _with_availabilities(changes, settings), settings)
    as_it_is = Study.of(old, settings, runner)
    studies, doubts = _comparable(as_it_is, Study.of(new, _carried_over(as_it_is, new), runner))
    asked, later = map(Asked.of, studies)
    for name in asked.questions.keys() - later.questions.keys():
        raise InputError(f"The changes remove all that the question of {name} is about.")
    before, after = map(_answered, (asked, later))
    least = min(study.estimates["combined"].reliability for study in studies)
    if not asked.leading.stakes().is_by_share or least < NEARLY_ZERO:
        before, after = (Side(study, found | isolation.findings(study)) for study, found in (before, after))

    verdicts = {
        name: one.verdict(later.questions[name], before, after) for name, one in asked.questions.items()
    }
    found = Findings(notices=doubts)
    for more in (
        *(one.found for one in verdicts.values()),
        *(one.story(after.study, changes) for one in later.questions.values()),
    ):
        found |= more
    words, gain, _ = next(one for one in (verdicts[asked.leading.name], *verdicts.values()) if one.words)
    if (parts := after.study.weak.component_count) > before.study.weak.component_count:
        split = f"After the changes the network is disconnected: it has {parts:,} components."
        found = Findings(notices=(notice("disconnected", "decisive", split),)) | found
    if changes.add_link and not has_failure_data(new, settings)[1][-len(changes.add_link) :].all():
        found |= Findings(notices=(PERFECT_NEW_LINK,) * (settings.link_availability == 1))
    if gain and gain.method == "sampled" and gain.low < 0 < gain.high:
        remedy = "Raise {timeBudget} or lower {relativeError}."
        found |= Findings(
            notices=(notice("gain-undecided", "decisive", "The gain is within the sampling error.", remedy),)
        )
    first, second = (
        Headline(**{name: one for name, one in side.found.summary.items() if name in Headline.model_fields})
        for side in (before, after)
    )
    return WhatIf(
        **found.figures,
        **notice_fields((*found.notices, *_by_side(before.found.notices, after.found.notices))),
        before=first,
        after=second,
        question=asked.leading.name,
        verdict=words,
        figures=leading_answer(first, asked.leading.name).side_by_side(first, second),
    )


def with_fault(network: Network, changes: Changes, key: str, options: Options) -> Changes:
    """The changes, and the link of this name out; or if there is none, the node."""
    changed = apply_changes(network, changes, options)
    if key in changed.link_ids and key in map(str, changed.node_ids):
        raise InputError(
            f"Both a link and a node have the id {key!r}. Use --set-link {key}=0 or --set-node {key}=0."
        )
    try:
        find_link(changed, key)
    except InputError as no_link:
        try:
            changed.find_node(key)
        except InputError as no_node:
            raise InputError(f"{no_link} {no_node}") from None
        return changes.model_copy(update={"set_node": changes.set_node | {key: 0.0}})
    return changes.model_copy(update={"set_link": changes.set_link | {key: 0.0}})


def _with_availabilities(changes: Changes, options: Options) -> Changes:
    default = {"availability": options.new_link_availability}
    links = [
        link.model_copy(update=default) if link.availability is None else link for link in changes.add_link
    ]
    return changes.model_copy(update={"add_link": tuple(links)})


def _carried_over(before: Study, new: Network) -> Options:
    """The options, with the terminals and sources that the old network had, as far as they remain."""
    old, remaining = before.network, set(new.node_ids)

    def remains(chosen: Flags | None) -> tuple[Hashable, ...]:
        ids = [] if chosen is None else [old.node_ids[node] for node in np.flatnonzero(chosen).tolist()]
        return tuple(node for node in ids if node in remaining)

    terminals, sources = remains(before.problem.terminals), remains(before.sources)
    if before.problem.terminals is not None and len(terminals) < before.problem.terminals.sum():
        raise InputError(
            "A terminal cannot be removed. Take it off --terminals, or set its availability to 0."
        )
    old_ids, marked = set(old.node_ids), np.flatnonzero(new.node_properties.get("isSource", ())).tolist()
    sources += tuple(new.node_ids[node] for node in marked if new.node_ids[node] not in old_ids)
    if before.sources is not None and not sources:
        raise InputError("The changes remove every source. To see one fail, set its availability to 0.")
    update: dict[str, Any] = {"terminals": terminals or None, "sources": sources or None}
    if not group_members(new):
        update |= {"risk_groups": None, "risk_group_availability": None}
    return before.options.model_copy(update=update)


def _comparable(before: Study, after: Study) -> tuple[list[Study], tuple[Notice, ...]]:
    """Both sides under the same model, or else a notice that they are not."""

    def model(study: Study) -> tuple[bool, bool]:
        if (devices := study.devices) is None:
            return False, False
        return bool(devices.breaker.any()), bool((devices.breaker | devices.switch).any())

    notices, problems = [], [before.problem, after.problem]
    if model(before) != model(after):
        words = (
            "The change adds the first device of its kind, or removes the last, which changes the model: "
            "with no breaker a fault is isolated at once, and with no device each element by itself."
        )
        notices.append(notice("model-changes", "decisive", words))
    if after.devices and (before.problem.known_faults is None) != (after.problem.known_faults is None):
        words = "Only one side has all its repair times, so switching is left out of both."
        notices.append(notice("switching-left-out", "decisive", words, "Give {repairHours}."))
        problems = [replace(problem, faults=None) for problem in problems]
    return [
        replace(study, problem=problem, find_weak_points=working_weak_points, original=original)
        for study, problem, original in zip((before, after), problems, (None, before.network), strict=True)
    ], tuple(notices)


def _answered(asked: Asked) -> Side:
    found = inputs.findings(asked.study) | Findings(notices=asked.unused)
    for question in asked.questions.values():
        found |= asked.own(question, question.findings(asked.study))
    return Side(asked.study, found)


def _by_side(before: Sequence[Notice], after: Sequence[Notice]) -> Iterator[Notice]:
    """What is said of both networks is said once. An assumption may come with other counts."""

    def gist(one: Notice) -> str:
        return one.words if one.weight == "decisive" else re.sub(r"\d[\d,.]*", "", one.words)

    was, now = set(map(gist, before)), set(map(gist, after))
    yield from (one if gist(one) in was else one.model_copy(update={"side": "after"}) for one in after)
    yield from (one.model_copy(update={"side": "before"}) for one in before if gist(one) not in now)
