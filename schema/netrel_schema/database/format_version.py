"""The one version number of all that netrel stores: the database, its blobs and NETREL_HOME."""

from netrel.errors import NetrelError

FORMAT_VERSION = 3
"""Goes up, with a migration of that number, whenever an earlier release could not read what is stored."""


def require_known(version: int, stored: str) -> None:
    """`stored` says what has this version, as the start of a sentence."""
    if version > FORMAT_VERSION:
        raise NetrelError(
            f"{stored} has format version {version}, which is newer than this netrel knows "
            f"({FORMAT_VERSION}). Upgrade netrel, or restore a backup made before the upgrade."
        )
