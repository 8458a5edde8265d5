"""Limits that no real network comes near. Past them a file is refused before it can exhaust the machine."""

from netrel.errors import InputError

MAX_BYTES = 2**30
"""Of one file, after decompression."""
MAX_EXPANSION = 200
"""Unpacked size over packed size. Network files reach about 30."""
FREE_EXPANSION_BYTES = 2**25
"""Up to this unpacked size, any expansion is accepted."""
MAX_DEPTH = 100
"""Of nested XML elements, GML lists and JSON values."""
MAX_UNLISTED_NODES = 10_000_000
"""Nodes that a file merely counts, as Pajek and Matrix Market headers do."""
MAX_COLUMNS = 5_000
"""Of one table, and of distinct attribute names among a file's nodes or links."""
MAX_SHEET_ROWS = 2**20
"""Excel's own limit."""
MAX_CELLS = 200_000_000
"""Records times columns, empty cells included."""


def unpacked_allowance(packed_bytes: int) -> int:
    return min(MAX_BYTES, max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed_bytes))


def check_unpacked(name: str, packed_bytes: int, unpacked_bytes: int) -> None:
    allowance = unpacked_allowance(packed_bytes)
    if unpacked_bytes > allowance:
        raise InputError(
            f"{name} unpacks to more than {allowance / 2**20:,.0f} MB, the limit for a file of its size. "
            "If it really is a network, unpack it first."
        )


def check_depth(where: str, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"{where}: values are nested deeper than the limit of {MAX_DEPTH} levels.")


def check_node_count(where: str, count: int) -> None:
    if count > MAX_UNLISTED_NODES:
        raise InputError(f"{where}: {count:,} nodes are declared, and the limit is {MAX_UNLISTED_NODES:,}.")


def check_table(name: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} has {columns:,} columns for {rows:,} records. The limits are {MAX_COLUMNS:,} columns "
            f"and {MAX_CELLS:,} cells. Remove the columns that you do not need."
        )
