"""Taking measures on several threads. Their kernels release the GIL, and none changes what another reads."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import reduce
from operator import or_
from queue import SimpleQueue

from netrel.measures.study import Findings, Study
from netrel.runner import Arrays, Piece, Runner, Work

Task = Callable[[Study], Findings]
_Stage = tuple[str, float | None]

FEWEST_ELEMENTS, MOST_ELEMENTS = 500, 50_000
"""Smaller networks spend their time under the GIL, and larger ones need their memory for one measure."""


def take_side_by_side(study: Study, tasks: Sequence[Task]) -> Findings:
    """What doing the tasks in order would give or raise. The last is the longest, and is started first."""
    options, size = study.options, len(study.problem.down)
    # Sampling fills the cores by itself, and has a clock to beat.
    is_sampled = options.method == "sampled" or bool(options.further_conditions)
    if study.runner.threads == 1 or is_sampled or not FEWEST_ELEMENTS <= size <= MOST_ELEMENTS:
        return reduce(or_, (task(study) for task in tasks))

    relay = _Relay(study.runner)
    shared = replace(study, runner=relay)
    shared.weak  # noqa: B018 (Several tasks need it, and it is found only once.)

    def take(task: Task) -> Findings:
        try:
            return task(shared)
        finally:
            relay.finish()

    with ThreadPoolExecutor(min(study.runner.threads, len(tasks))) as pool:
        try:
            last, *others = (pool.submit(take, task) for task in (tasks[-1], *tasks[:-1]))
            found = Findings()
            for future in (*others, last):
                found |= relay.wait_for(future)
            return found
        finally:
            relay.is_cancelled = True
            pool.shutdown(cancel_futures=True)


class _Relay(Runner):
    """Passes other threads' reports to the calling thread, and its cancellation back to them."""

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner.threads)
        self._runner, self._caller = runner, threading.get_ident()
        self._news: SimpleQueue[tuple[int, _Stage | None]] = SimpleQueue()
        self._stages: dict[int, _Stage] = {}
        self.is_cancelled = False

    def report(self, stage: str, fraction: float | None = None) -> None:
        if self.is_cancelled:
            raise CancelledError
        if threading.get_ident() == self._caller:
            self._runner.report(stage, fraction)
        else:
            self._news.put((threading.get_ident(), (stage, fraction)))

    def finish(self) -> None:
        """This thread has no more to report."""
        self._news.put((threading.get_ident(), None))

    def map(self, work: Work, shared: Arrays, pieces: Sequence[Piece]) -> list[Arrays]:
        return self._runner.map(work, shared, pieces)

    def wait_for(self, future: Future[Findings]) -> Findings:
        """Meanwhile the runner hears of the oldest task under way, so that its display does not flicker."""
        future.add_done_callback(lambda _: self.finish())
        while not future.done():
            thread, stage = self._news.get()
            if stage is None:
                self._stages.pop(thread, None)
            else:
                self._stages[thread] = stage
            if self._stages:
                self._runner.report(*next(iter(self._stages.values())))
        return future.result()
