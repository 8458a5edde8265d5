"""Links that a file lists, but that are not built or not in service."""

import numpy as np

from netrel.arrays import Flags
from netrel.formats.columns.names import find, squashed
from netrel.formats.draft import LinkData, Links
from netrel.formats.quoting import quoted

STATUS_COLUMNS = ("inservice", "active", "brstatus", "status")
_OFF = {"0", "00", "false", "no", "n", "off"}
_ON = {"1", "10", "true", "yes", "y", "on"}
_NOT_BUILT = {
    *("proposed", "planned", "underconstruction"),
    *("decommissioned", "abandoned", "retired", "removed"),
}
NOT_THERE = _NOT_BUILT | {"outofservice", "notinservice", "inactive"}


def not_built(links: Links | LinkData) -> Flags:
    """Of the links that are out of service, those that no crew could switch in."""
    if isinstance(links, Links) and links.unusable is not None:
        return links.unusable
    unbuilt = np.zeros(len(links), dtype=np.bool_)
    for column in filter(None, (find(name, links.columns) for name in STATUS_COLUMNS)):
        unbuilt |= np.array([squashed(str(cell)) in _NOT_BUILT for cell in links.columns[column]], np.bool_)
    return unbuilt


def out_of_service(links: Links | LinkData, notices: list[str]) -> Flags:
    """The links that the format, or else a status column, marks as not there."""
    if isinstance(links, Links) and links.closed is not None:
        return links.closed
    closed = np.zeros(len(links), dtype=np.bool_)
    for column in filter(None, (find(name, links.columns) for name in STATUS_COLUMNS)):
        cells = list(map(str, links.columns[column]))
        states = {cell: squashed(cell) for cell in set(cells)}
        words = set(states.values()) - {"", "none"}
        # 0 means "off" only in a column of two states; among more it is just a code.
        off = NOT_THERE | (_OFF if words <= _OFF | _ON and words & _ON else set())
        closed |= np.array([states[cell] in off for cell in cells], dtype=np.bool_)
        if {"open", "closed"} <= words:
            notices.append(
                f"{links.origin}: {quoted(column)} says open or closed, which mean opposite things for "
                "pipes and switches. All are counted; write 'out of service' for those that should not be."
            )
    return closed
