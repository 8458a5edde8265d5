"""Numbered Cypher migrations. Every statement can be repeated, so an interrupted migration is run again."""

import re
from importlib.resources import files
from pkgutil import resolve_name

from netrel.errors import NetrelError
from netrel_schema.database.connection import Database
from netrel_schema.database.format_version import FORMAT_VERSION, require_known

_STEPS_IN_PYTHON = {
    3: (
        "netrel_schema.undo.format_two:adopt_changes",
        "netrel_schema.services.replacing:remember_last_tables",
    )
}
"""By version, what Cypher cannot do, since it cannot open a blob. Each takes the database."""


def _statements(version: int) -> list[str]:
    """What brings a database to this version from the one before."""
    scripts = (files("netrel_schema.database") / "migrations").iterdir()
    (script,) = (script for script in scripts if script.name.startswith(f"{version:03}_"))
    text = re.sub(r"(?m)^//.*", "", script.read_text("utf-8"))
    return list(filter(str.strip, text.split(";\n")))


def stored_version(database: Database) -> int:
    """The database's format version, or 0 if netrel has never used it. A newer one is refused."""
    version = int(database.read("MATCH (s:NetrelSchema) RETURN coalesce(max(s.version), 0)")[0][0])
    require_known(version, "The database")
    return version


def migrate(database: Database) -> list[int]:
    """Apply the migrations that are missing, and return their numbers.

    All but the first are always run, because they may have gained statements since they were applied.
    """
    missing = list(range(stored_version(database) + 1, FORMAT_VERSION + 1))
    for version in sorted({*missing, *range(2, FORMAT_VERSION + 1)}):
        for statement in _statements(version):
            database.write(statement)
        # Waiting for all would wait for the planner's too, and fail on one of theirs that has failed.
        for (index,) in database.read("SHOW INDEXES YIELD name WHERE name STARTS WITH 'netrel_' RETURN name"):
            database.read("CALL db.awaitIndex($index, 600)", index=index)
        for step in _STEPS_IN_PYTHON.get(version, ()):
            resolve_name(step)(database)
        if version in missing:
            database.write("MERGE (s:NetrelSchema) SET s.version = $version", version=version)
    return missing


def require_current(database: Database) -> None:
    version = stored_version(database)
    if version == 0:
        raise NetrelError(
            f"netrel is not set up in the Neo4j at {database.uri}. Run `netrel up`, which also starts "
            "the workers, or `netrel migrate`."
        )
    if version < FORMAT_VERSION:
        raise NetrelError(f"The database has the older format version {version}. Run `netrel migrate`.")
