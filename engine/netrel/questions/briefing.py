"""An analysis as a planner is told it, in tables of words. The terminal, notebook and page draw them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.network import columns_of
from netrel.network.naming import namesakes
from netrel.questions.answer import ElementFigure, Row, answers_in
from netrel.results.elements import ResultTable
from netrel.results.notices import Notice, by_weight, notice
from netrel.results.phrases import share_with_error, with_error
from netrel.results.summary import Area, AssetCount, Summary
from netrel.wording import amount, counted, listing


class Table(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    footnote: str = ""


class Briefing:
    """*Elements* are the nodes, the links and then the risk groups."""

    def __init__(
        self, summary: Summary, nodes: ResultTable, links: ResultTable, services: ResultTable
    ) -> None:
        self.summary, self.answers = summary, list(answers_in(summary, summary.question).values())
        self.answer = self.answers[0]
        groups = [group.to_dict() | {"id": group.name} for group in summary.risk_groups]
        self._tables = nodes, links, ResultTable({"id": ()} | columns_of(groups))
        self.causes, self.exposures = self.answer.causes(summary, services), self.answer.exposures(summary)

    @cached_property
    def names(self) -> dict[str, str]:
        """By id, what to call each node."""
        names = dict(zip(*(self._tables[0].columns[field] for field in ("id", "name")), strict=True))
        if len(set(names.values())) == len(names):
            return names
        return names | namesakes([{"id": key, "name": name} for key, name in names.items()])

    @property
    def headlines(self) -> list[tuple[str, list[Row]]]:
        """The title and the rows of each of the `answers`."""
        return [
            (self.answer.title, [*self.answer.rows(self.summary), *default_rows(self.summary)]),
            *(
                (f"{one.title}, which is not the question here", list(one.rows_aside(self.summary)))
                for one in self.answers[1:]
            ),
        ]

    def values(self, figure: ElementFigure) -> Floats:
        """Two rows: the figure of each element, and its error."""
        return np.hstack([figure.of(table) for table in self._tables])

    def weak_points(self, top: int) -> Table:
        return self._worst("Weak points", self.causes, top)

    def most_exposed(self, top: int) -> Table:
        return self._worst("Nodes that suffer most", self.exposures, top)

    def areas(self, top: int) -> Table:
        areas, fields = self.summary.areas, ("saifi", "saidi_hours", "maifi", "energy_not_supplied")

        def cell(area: Area, field: str) -> str:
            value = getattr(area, field)
            return "" if value is None else with_error(value, getattr(area, f"{field}_error"))

        shown = f"These are the first {top:,} of {len(areas):,}. " * (len(areas) > top)
        return Table(
            "Areas",
            ["Area", "Customers", "SAIFI", "SAIDI, h", "MAIFI", "Demand × hours"],
            [
                [one.name, amount(one.customers), *(cell(one, field) for field in fields)]
                for one in areas[:top]
            ],
            f"Those that lose the most customer-hours come first. {shown}Method: {areas[0].method}."
            if areas
            else "",
        )

    def _worst(self, title: str, figures: list[ElementFigure], top: int) -> Table:
        given = {one: found for one in figures if not np.isnan((found := self.values(one))[0]).all()}
        if not (ranked := [one for one in given if one.meaning]):
            return Table(title, (), ())
        keys = np.fmax([given[one][0] for one in ranked], 0)
        with np.errstate(divide="ignore"):
            # Rounded, so that rounding errors do not decide between equals.
            order = np.lexsort(-np.round(np.log(keys), 4)[::-1])[:top]
        shown = [one for one in given if one.in_tables]

        def cell(figure: ElementFigure, at: int) -> str:
            value, error = given[figure][:, at].tolist()
            return (
                ""
                if np.isnan(value)
                else (share_with_error if figure.unit == "%" else with_error)(value, error)
            )

        return Table(
            title,
            ["Kind", "Name", "Id", *(f"{one.label}\n{one.unit}".removesuffix("%").strip() for one in shown)],
            [[*self._identity(at), *(cell(one, at) for one in shown)] for at in order if keys[:, at].any()],
            f"{ranked[0].label}: {ranked[0].meaning[0].lower()}{ranked[0].meaning[1:]}",
        )

    def _identity(self, at: int) -> tuple[str, str, str]:
        """An element's kind, name and id."""
        nodes, links, groups = (table.columns for table in self._tables)
        link, is_marked = at - len(nodes["id"]), not self.answer.point_prefix
        if link < 0:
            return (
                "cut node" if is_marked and nodes["isCutNode"][at] else "node",
                nodes["name"][at],
                nodes["id"][at],
            )
        if (group := link - len(links["id"])) >= 0:
            return (
                "risk group",
                f"{groups['name'][group]} ({counted(groups['linkCount'][group], 'link')})",
                "",
            )
        name = " – ".join(self.names[links[end][link]] for end in ("source", "target"))
        return "bridge" if is_marked and links["isBridge"][link] else "link", name, links["id"][link]

    def standing(self, table: ResultTable) -> Integers:
        """Each row's best place in any of the rankings that a planner is shown, counted from 0."""
        places = np.full(len(table), len(table))
        for values in (one.of(table)[0] for one in (*self.causes, *self.exposures) if one.meaning):
            places = np.where(
                values > 0, np.minimum(places, np.argsort(np.argsort(-values, kind="stable"))), places
            )
        return places


def default_rows(summary: Summary) -> Iterator[Row]:
    """What the headline says of the elements without failure data."""
    facts = summary.network
    is_perfect = {"node": facts.default_node_availability == 1, "link": facts.default_link_availability == 1}
    if perfect := [one for one in summary.default_kinds if is_perfect[one.element]]:
        count = f"{sum(one.count for one in perfect):,}"
        yield Row("Taken never to fail, for want of data", count, "counted", _by_kind(perfect), is_key=False)
    if share := summary.default_share:
        kinds = _by_kind([one for one in summary.default_kinds if not is_perfect[one.element]])
        value = share_with_error(share.value, max(share.high - share.value, share.value - share.low))
        yield Row("Share of the loss due to defaults", value, share.method, kinds, is_key=False)


def _by_kind(kinds: Sequence[AssetCount]) -> str:
    return listing([counted(one.count, one.name) for one in kinds[:5]], len(kinds)) if kinds else ""


def notices_in(summary: Summary) -> tuple[Notice, ...]:
    """The weightiest first, with the defaults that were taken. Earlier releases stored only the texts."""
    facts, notices = summary.network, list(summary.notes)
    known = {one.text for one in notices}
    for text in (text for text in summary.warnings if text not in known):
        is_disconnection = text.startswith("The network is disconnected")
        notices.append(notice("text-only", "decisive" if is_disconnection else "possible", text))
    for noun, count, availability in (
        ("node", facts.default_node_count, facts.default_node_availability),
        ("link", facts.default_link_count, facts.default_link_availability),
    ):
        if count:
            kinds = _by_kind([one for one in summary.default_kinds if one.element == noun]) or counted(
                count, noun
            )
            words = f"No failure data for {kinds}: taken as {100 * availability:.12g}% available."
            remedy = f"Set another with {{{noun}Availability}}."
            notices.insert(
                0,
                notice(
                    f"default-{noun}s",
                    "possible" if availability < 1 or noun == "link" else "routine",
                    words,
                    remedy,
                ),
            )
    return by_weight(notices)
