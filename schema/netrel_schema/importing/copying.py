"""What a copy takes over besides the network, so that a later import still tells what was done by hand."""

from netrel_schema.database.batches import Statement, in_batches
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.relinking import DELETE_NODE
from netrel_schema.database.typed_values import decoded, encoded
from netrel_schema.services.reading import SERVICE, result_properties


def inheritance(run: Run, original: Properties) -> Properties:
    """As JSON, for the copy's journal. The services have all their properties, but for the results."""
    ours = {"network", *result_properties(original["prefix"])}
    found = run(f"MATCH (s:{SERVICE} {{network: $name}}) RETURN properties(s)", name=original["name"])
    services = ({name: value for name, value in row[0].items() if name not in ours} for row in found)
    return {
        "name": original["name"],
        "importBlobs": original.get("importBlobs", [])[-1:],
        "servicesBlob": original.get("servicesBlob"),
        "services": [encoded(row) for row in services if row.keys() - {"id"}],
    }


def service_copies(name: str, inherited: Properties) -> list[Statement]:
    """Services need have no id to go by, so a second attempt starts them afresh."""
    create = f"UNWIND $rows AS row CREATE (s:{SERVICE} {{network: $name}}) SET s += row"
    made = list(in_batches(create, list(map(decoded, inherited["services"])), name=name))
    return made and [(f"MATCH (e:{SERVICE} {{network: $name}}) {DELETE_NODE}", {"name": name}), *made]
