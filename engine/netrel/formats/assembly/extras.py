"""Drops the tables that were found beside a network and turn out not to describe it."""

from itertools import chain

from netrel.formats.draft import Draft, Nodes
from netrel.formats.quoting import some


def drop_unrelated(draft: Draft) -> None:
    """After the side tables are sorted, so that extra tables still among the links would add links."""
    if not any(records.is_extra for records in draft.tables):
        return
    if all(links.is_extra for links in draft.links):
        for links in draft.links:
            links.is_extra = False
    if further := [links.origin for links in draft.links if links.is_extra]:
        draft.notices.append(
            f"Tables of further links left out: {some(further, 60)}. To count them, name each file or sheet."
        )
    draft.links = [links for links in draft.links if not links.is_extra]
    link_ids = set(chain.from_iterable(links.ids or () for links in draft.links))
    node_ids = set(chain.from_iterable(nodes.ids for nodes in draft.nodes if not nodes.is_extra))
    node_ids.update(*(side for links in draft.links for side in (links.sources, links.targets)))
    is_drawn = "" in node_ids
    unrelated = [nodes for nodes in draft.nodes if nodes.is_extra and not _fits(nodes, node_ids, is_drawn)]
    unmatched = [
        data
        for data in draft.link_data
        if data.is_extra and data.ends is None and link_ids.isdisjoint(data.ids or ())
    ]
    draft.nodes = [nodes for nodes in draft.nodes if not any(nodes is other for other in unrelated)]
    draft.link_data = [data for data in draft.link_data if not any(data is other for other in unmatched)]
    if origins := [records.origin for records in (*unrelated, *unmatched)]:
        draft.notices.append(
            f"Tables left out, since their rows are not one each for the nodes or links: {some(origins, 60)}."
        )


def _fits(nodes: Nodes, known: set[str], is_drawn: bool) -> bool:
    if nodes.is_partial or (is_drawn and nodes.points is not None):
        return True
    for cells in (nodes.ids, *(nodes.columns.values() if nodes.id_column else ())):
        ids = set(map(str, cells)) - {""}
        if len(ids) == len(nodes) and 2 * len(ids & known) > min(len(ids), len(known)):
            return True
    return False
