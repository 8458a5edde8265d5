"""The node property that says which area each node counts in."""

from netrel.errors import InputError
from netrel.network import Network
from netrel.network.properties import plain_values
from netrel.network.selecting import loosely
from netrel.options import Options
from netrel.wording import listing

_MOST_LISTED = 12


def area_property(network: Network, options: Options) -> list[str | None] | None:
    """Its values as text. None if no areas are asked for, or if the breakers are to tell the feeders."""
    if (wanted := options.areas) is None:
        return None
    columns = network.node_properties
    name = (
        wanted
        if wanted in columns
        else next((one for one in columns if loosely(one) == loosely(wanted)), None)
    )
    if name is not None:
        return [_text(value) for value in plain_values(columns[name])]
    if loosely(wanted) in ("feeder", "feeders"):
        return None
    known = f" The nodes have {listing(list(columns)[:_MOST_LISTED], len(columns))}." if columns else ""
    raise InputError(
        f"--areas: no node has a property {wanted!r}. Name one that they have, or say feeder to go by the "
        f"breakers.{known}"
    )


def _text(value: object) -> str | None:
    # A column of numbers with gaps arrives as floats.
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(value).strip() or None
