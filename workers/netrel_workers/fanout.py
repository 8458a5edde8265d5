"""Sharing the pieces of one computation among workers.

The arrays go into Redis once, and a message only invites a worker to take pieces from a list. The coordinator
takes pieces too, and does any whose result fails to arrive, so it needs neither other workers nor Redis.
"""

import hashlib
import logging
import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from typing import Any

from redis import RedisError

from netrel.runner import DIVISIBLE, Arrays, Piece, Runner, Work, work_name
from netrel_schema.database.blobs import pack, unpack
from netrel_schema.jobs.lease import Lease
from netrel_workers.broker import LARGE
from netrel_workers.servers import Servers

logger = logging.getLogger(__name__)

_KEPT_SECONDS = 900
_KEPT_AFTER_USE_SECONDS = 10
_LEAST_PATIENCE_SECONDS = 0.25
_last_shared: dict[str, Arrays] = {}


class LeasedRunner(Runner):
    """Reports to the job's node, and stops between pieces once the job is cancelled."""

    def __init__(self, lease: Lease, threads: int | None) -> None:
        super().__init__(threads)
        self.lease = lease

    def report(self, stage: str, fraction: float | None = None) -> None:
        self.lease.report(stage, fraction)

    def map(self, work: Work, shared: Arrays, pieces: Sequence[Piece]) -> list[Arrays]:
        def unless_cancelled(arrays: Arrays, piece: Piece) -> Arrays:
            self.lease.check()
            return work(arrays, piece)

        return super().map(unless_cancelled, shared, pieces)


class FanOutRunner(LeasedRunner):
    def __init__(self, lease: Lease, servers: Servers) -> None:
        super().__init__(lease, servers.settings.worker_threads)
        self.broker = servers.broker

    def map(self, work: Work, shared: Arrays, pieces: Sequence[Piece]) -> list[Arrays]:
        results: dict[int, Arrays] = {}
        if len(pieces) > self.threads and work_name(work) in DIVISIBLE:
            batch = f"netrel:batch:{uuid.uuid4().hex}"
            with suppress(RedisError):
                try:
                    self._share(batch, work, shared, pieces, results)
                finally:
                    self.broker.redis.delete(batch, f"{batch}:waiting", f"{batch}:results")
        missing = [index for index in range(len(pieces)) if index not in results]
        results.update(zip(missing, super().map(work, shared, [pieces[at] for at in missing]), strict=True))
        return [results[index] for index in range(len(pieces))]

    def _share(
        self, batch: str, work: Work, shared: Arrays, pieces: Sequence[Piece], results: dict[int, Arrays]
    ) -> None:
        redis = self.broker.redis
        data = pack(shared)
        shared_key = f"netrel:shared:{hashlib.sha256(data).hexdigest()}"
        if not redis.expire(shared_key, _KEPT_SECONDS):
            redis.set(shared_key, data, ex=_KEPT_SECONDS)
        description = pack({"work": work_name(work), "shared": shared_key, "pieces": list(pieces)})
        offer = redis.pipeline().set(batch, description, ex=_KEPT_SECONDS)
        offer.rpush(f"{batch}:waiting", *range(len(pieces))).expire(
            f"{batch}:waiting", _KEPT_SECONDS
        ).execute()
        self.broker.send("assist", LARGE, batch, expires=_KEPT_SECONDS)
        durations = [0.0]

        def do(index: int) -> None:
            self.lease.check()
            started = time.monotonic()
            results[index] = work(shared, pieces[index])
            durations.append(time.monotonic() - started)

        _take_pieces(redis, batch, self.threads, do)
        # A piece that is still out was begun before now, so it should not take longer than ours did.
        patience = _LEAST_PATIENCE_SECONDS + 2 * max(durations)
        while len(results) < len(pieces) and (arrived := redis.blpop(f"{batch}:results", min(patience, 25))):
            index, result = unpack(arrived[1])
            results[index] = result
            self.lease.check()
        redis.expire(shared_key, _KEPT_AFTER_USE_SECONDS)


def assist(servers: Servers, batch: str) -> None:
    """Do pieces of another worker's computation for as long as there are any."""
    redis = servers.broker.redis
    threads = Runner(servers.settings.worker_threads).threads
    with suppress(RedisError):
        if (stored := redis.get(batch)) is None:
            return
        # Each worker that joins invites two more, so nobody needs to know how many there are.
        for _ in range(min(2, redis.llen(f"{batch}:waiting") // (threads + 1))):
            servers.broker.send("assist", LARGE, batch, expires=_KEPT_SECONDS)
        description = unpack(stored)
        work, shared = _divisible(description["work"]), _shared_arrays(redis, description["shared"])
        if work is None or shared is None:
            return
        done = []

        def do(index: int) -> None:
            result = pack([index, work(shared, description["pieces"][index])])
            redis.pipeline().rpush(f"{batch}:results", result).expire(
                f"{batch}:results", _KEPT_SECONDS
            ).execute()
            done.append(index)

        _take_pieces(redis, batch, threads, do)
        if done:
            logger.info("Did %d pieces of %s for another worker", len(done), description["work"])


def _take_pieces(redis: Any, batch: str, threads: int, do: Callable[[int], None]) -> None:
    def take(_: int) -> None:
        while (index := redis.lpop(f"{batch}:waiting")) is not None:
            do(int(index))

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(take, range(threads)))


def _divisible(name: str) -> Work | None:
    """Only the engine's own marked functions can be named."""
    if name.startswith("netrel."):
        import_module(name.rpartition(".")[0])
    return DIVISIBLE.get(name)


def _shared_arrays(redis: Any, key: str) -> Arrays | None:
    if key not in _last_shared and (data := redis.get(key)) is not None:
        _last_shared.clear()
        _last_shared[key] = unpack(data)
    return _last_shared.get(key)
