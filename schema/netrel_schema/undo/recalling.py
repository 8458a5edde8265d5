"""Reading a kept change back, under the names that networks have today."""

from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.undo.change import Change
from netrel_schema.undo.format_two import inferred_change, is_format_two


def recall(run: Run, entry: Properties, stored: Properties | None) -> Change:
    """`stored` is its network, if that exists."""
    document = blobs.load(run, entry["blobs"][0])
    names: dict[str, str] = {entry.get("recordedAs") or entry["network"]: entry["network"]}
    if is_format_two(document):
        return inferred_change(run, document, names, stored)
    change = Change.from_document(document)
    living = {one["networkKey"]: one["name"] for one in catalog.definitions(run)} if change.networks else {}
    # Whatever has the name of a deleted network by now is another.
    names |= {name: living.get(key, f"{name} (deleted)") for name, key in change.networks.items()}
    return change.renamed(names) if any(old != new for old, new in names.items()) else change
