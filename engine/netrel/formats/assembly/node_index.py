"""Numbers the nodes: those that the files list, then those that only links name."""

import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import chain, count, islice

import numpy as np

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.formats.assembly.grouping import groups_of, hashes_of
from netrel.formats.draft import Draft, Links, Nodes
from netrel.formats.quoting import quoted, some


def index_nodes(draft: Draft) -> tuple[dict[str, int], list[Integers]]:
    """The position of each id, and each link table's ends as positions.

    Node tables in the draft are re-keyed if the links name another of their columns.
    """
    ends: list[str] = []
    for links in draft.links:
        start = len(ends)
        ends += [""] * (2 * len(links))
        ends[start::2], ends[start + 1 :: 2] = links.sources, links.targets
        if not (all(links.sources) and all(links.targets)):
            record = (ends.index("") - start) // 2
            raise links.error(record, "a link needs a node at each end. Fill it in or remove it.")
    named, numbers = _numbered(ends)
    draft.nodes = [keyed_to_fit(nodes, named, draft.notices) for nodes in draft.nodes]
    for nodes in draft.nodes:
        _check_ids(nodes)
        if (
            nodes.is_table
            and nodes.id_column
            and named
            and len(nodes)
            and draft.nodes[1:]
            and not draft.new_nodes
        ):
            _check_related(nodes, named)
    listed = dict.fromkeys(chain.from_iterable(nodes.ids for nodes in draft.nodes))
    unlisted = [node for node in named if node not in listed]
    missing = [node for node in unlisted if node not in draft.new_nodes] if draft.new_nodes else unlisted
    if missing and any(
        not nodes.is_partial and (len(nodes) or draft.declares_nodes) for nodes in draft.nodes
    ):
        _report_unlisted(draft, missing, [node for node in listed if node not in named], len(named))
    ids = [*listed, *unlisted]
    if not draft.declares_nodes:
        _report_lookalikes(ids, draft.notices)
    position = dict(zip(ids, count())) if listed else named
    if listed:
        numbers = np.array([position[node] for node in named], dtype=np.int64)[numbers]
    return position, np.split(numbers.reshape(-1, 2), np.cumsum(list(map(len, draft.links)), dtype=int))[:-1]


def _numbered(mentions: list[str]) -> tuple[dict[str, int], Integers]:
    """The distinct ids, numbered in order of first mention, and the number of each mention."""
    first, group = groups_of(hashes_of(mentions))
    order, texts = np.argsort(first), np.array(mentions, dtype=object)
    ids, numbers = texts[first[order]], np.argsort(order)[group]
    if (ids[numbers] == texts).all():
        return dict(zip(ids.tolist(), count())), numbers
    named = dict(zip(dict.fromkeys(mentions), count()))  # Two ids have one hash.
    return named, np.array([named[node] for node in mentions])


def keyed_to_fit(nodes: Nodes, named: dict[str, int], notices: list[str]) -> Nodes:
    if (
        nodes.id_column is None
        or not named
        or 2 * len(named.keys() & nodes.ids) > min(len(nodes), len(named))
    ):
        return nodes
    for name, column in nodes.columns.items():
        ids = ["" if cell is None else str(cell) for cell in column]
        distinct = set(ids)
        if len(distinct) == len(ids) and 2 * len(named.keys() & distinct) > min(len(ids), len(named)):
            notices.append(f"{nodes.origin}: the links name nodes by {quoted(name)}, so that is their id.")
            columns = nodes.columns | {nodes.id_column: nodes.ids}
            return replace(nodes, ids=ids, columns=columns)
    return nodes


def _check_ids(nodes: Nodes) -> None:
    if "" in nodes.ids:
        raise nodes.error(nodes.ids.index(""), "a node has no id. Fill it in or remove it.")
    if len(set(nodes.ids)) < len(nodes):
        repeated = next(node for node, uses in Counter(nodes.ids).items() if uses > 1)
        first = nodes.ids.index(repeated)
        hint = " If this is a table of links, name its ends: --columns source=NAME,target=NAME."
        raise nodes.error(
            nodes.ids.index(repeated, first + 1),
            f"node {quoted(repeated)} is already at {nodes.place_word} {nodes.places[first]}. "
            "Give each node its own id." + (hint if nodes.id_column else ""),
        )


def _check_related(nodes: Nodes, named: dict[str, int]) -> None:
    if named.keys().isdisjoint(nodes.ids):
        raise InputError(
            f"{nodes.origin} lists {some(nodes.ids[:3])}, but the links join nodes such as "
            f"{some(islice(named, 3))}. Name the column with the ids: --columns nodeId=NAME, or linkId=NAME."
        )


def _first_mention(tables: list[Links], node: str) -> str:
    links = next(links for links in tables if node in links.sources or node in links.targets)
    mentions = [node in ends for ends in zip(links.sources, links.targets, strict=True)]
    return links.at(int(np.argmax(mentions)))


def _loosely(identifier: str) -> str:
    return identifier.casefold().removesuffix(".0").lstrip("0")


def _report_lookalikes(ids: list[str], notices: list[str]) -> None:
    """In a table every new spelling is a new node, so a slip of the keyboard cuts the network in two."""
    joined = "\0".join(ids) + "\0"
    loose = unicodedata.normalize("NFKC", joined).casefold().replace(".0\0", "\0").replace(".\0", "\0")
    loose = loose.replace(" ", "")
    if loose == joined or len(set(keys := loose.split("\0")[:-1])) == len(ids):
        return
    spellings: dict[str, list[str]] = {}
    for key, node in zip(keys, ids, strict=False):
        spellings.setdefault(key, []).append(node)
    groups = [" and ".join(map(quoted, group[:3])) for group in spellings.values() if group[1:]]
    notices.append(
        f"Ids that look alike are different nodes: {'; '.join(groups[:3])}{'; ...' if groups[3:] else ''}. "
        "If they are one node, spell them the same."
    )


def _report_unlisted(draft: Draft, unlisted: list[str], unlinked: list[str], named_count: int) -> None:
    spare = {_loosely(node): node for node in unlinked}
    for node in unlisted:
        if _loosely(node) in spare:
            raise InputError(
                f"{_first_mention(draft.links, node)}: there is no node {quoted(node)}, but there is "
                f"{quoted(spare[_loosely(node)])}. Ids are compared as typed, so spell both the same."
            )
    where = _first_mention(draft.links, unlisted[0])
    if draft.declares_nodes:
        raise InputError(f"{where}: there is no node {quoted(unlisted[0])}. Add it, or correct the link.")
    if len(unlisted) == named_count:
        raise InputError(
            f"{where}: the links join nodes such as {some(unlisted[:3])}, but {draft.nodes[0].origin} lists "
            f"{some(unlinked[:3])}. Name the column with the ids: --columns nodeId=NAME."
        )
    draft.notices.append(
        f"{where}: links name nodes that are not listed, which are added without data: {some(unlisted)}."
    )
