"""Numbered Cypher migrations. Every statement can be repeated, so an interrupted migration is run again."""

from importlib.resources import files

from netrel.errors import NetrelError
from netrel_schema.database import Database


def _migrations() -> dict[int, str]:
    scripts = (files("netrel_schema") / "migrations").iterdir()
    return dict(sorted((int(script.name.split("_")[0]), script.read_text("utf-8")) for script in scripts))


def stored_version(database: Database) -> int:
    """The version of the database's schema, which must not be newer than this code."""
    version = int(database.read("MATCH (s:NetrelSchema) RETURN coalesce(max(s.version), 0)")[0][0])
    if version > (latest := max(_migrations())):
        raise NetrelError(
            f"The database has schema version {version}, which is newer than this netrel knows ({latest}). "
            "Upgrade netrel."
        )
    return version


def migrate(database: Database) -> list[int]:
    """Apply the migrations that are missing, and return their numbers."""
    version = stored_version(database)
    missing = {number: script for number, script in _migrations().items() if number > version}
    for number, script in missing.items():
        for statement in filter(str.strip, script.split(";\n")):
            database.write(statement)
        database.read("CALL db.awaitIndexes(600)")
        database.write("MERGE (s:NetrelSchema) SET s.version = $number", number=number)
    return list(missing)


def require_current(database: Database) -> None:
    if stored_version(database) < max(_migrations()):
        raise NetrelError("The database's schema is missing or out of date. Run `netrel migrate`.")
