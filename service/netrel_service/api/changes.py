"""Routes that list what can be undone and redone."""

from fastapi import APIRouter

from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.client import ChangeEntry

router = APIRouter(tags=["Networks"])


@router.get("/changes")
def all_changes(backend: ReadyBackend, deleted: bool = False) -> list[ChangeEntry]:
    """The changes that are kept, newest first. With `deleted`, only those that can bring a network back."""
    return [change for change in backend.client.changes() if change.brings_back or not deleted]


@router.get("/networks/{name}/changes")
def changes(backend: ReadyBackend, name: NetworkName) -> list[ChangeEntry]:
    """The changes to the network of this name, and to deleted ones that had it, newest first."""
    return backend.client.changes(name)
