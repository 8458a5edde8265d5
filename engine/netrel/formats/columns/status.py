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
    *("proposed", "planned", "underconstruction", "outofservice", "notinservice", "inactive"),
    *("decommissioned", "abandoned", "retired", "removed"),
}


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
        off = _NOT_BUILT | (_OFF if words <= _OFF | _ON and words & _ON else set())
        closed |= np.array([states[cell] in off for cell in cells], dtype=np.bool_)
        if {"open", "closed"} <= words:
            notices.append(
                f"{links.origin}: {quoted(column)} says open or closed, which mean opposite things for "
                "pipes and switches. All are counted; write 'out of service' for those that should not be."
            )
    return closed
