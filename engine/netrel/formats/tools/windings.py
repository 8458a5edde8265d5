"""Three-winding transformers, as a link between each two of their buses."""

import numpy as np

from netrel.formats.columns.names import first_of, words
from netrel.formats.draft import Links
from netrel.formats.quoting import quoted

_THIRD_BUSES = words("mvbus mvnode busmv tertiarybus")
NOTICE = (
    "a link between each two of their buses, as in pandapower. These fail apart, unlike a real one's windings"
)


def as_triangles(links: Links, notices: list[str]) -> Links:
    """Unchanged, unless a column names a third bus."""
    if (column := first_of(_THIRD_BUSES, links.columns)) is None or links.shapes is not None:
        return links
    thirds = ["" if cell is None else str(cell) for cell in links.columns.pop(column)]
    sides = [
        (record, f"/{side + 1}" if third else "", ends)
        for record, (first, second, third) in enumerate(
            zip(links.sources, links.targets, thirds, strict=True)
        )
        for side, ends in enumerate([(first, second), (first, third), (third, second)][: 3 if third else 1])
    ]
    triangles = links.rows(np.array([record for record, _, _ in sides], dtype=np.int64))
    triangles.sources, triangles.targets = ([ends[side] for _, _, ends in sides] for side in (0, 1))
    if links.ids is not None:
        triangles.ids = [links.ids[record] and links.ids[record] + tail for record, tail, _ in sides]
    triangles.physical = True
    count = sum(map(bool, thirds))
    notices.append(
        f"{links.origin}: three-winding transformers, by {quoted(column)}, are {NOTICE}: {count:,}."
    )
    return triangles
