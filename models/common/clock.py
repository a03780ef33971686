"""Deadlines, cancellation and worker threads.

HiGHS and the first-order solver release the interpreter lock, so threads use every core and leave no process behind.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

TICK_SECONDS = 1.0
POLL_SECONDS = 0.02
GRACE_SECONDS = 1.5  # HiGHS does not look at the time during some steps, so a worker may have to be left to end alone


class Stopwatch:
    """Seconds that stand still while any thread has paused them."""

    def __init__(self) -> None:
        self._lock, self._pauses = threading.Lock(), 0
        self._reading: tuple[float, float | None] = (0.0, None)  # the time lost, and the moment at which it stands

    def now(self) -> float:
        lost, standing = self._reading
        return time.monotonic() - lost if standing is None else standing

    def pause(self) -> None:
        with self._lock:
            self._pauses, self._reading = self._pauses + 1, (0.0, self.now())

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._reading = (time.monotonic() - self.now(), None)


STOPWATCH = Stopwatch()


@dataclass(frozen=True)
class Clock:
    started: float
    deadline: float
    stops: tuple[Callable[[], bool], ...] = ()
    cancelled: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def start(cls, seconds: float, already_spent: float = 0.0) -> "Clock":
        started = STOPWATCH.now() - already_spent
        return cls(started, started + seconds)

    def elapsed(self) -> float:
        return STOPWATCH.now() - self.started

    def left(self) -> float:
        return max(self.deadline - STOPWATCH.now(), 0.0)

    def expired(self) -> bool:
        return self.cancelled.is_set() or STOPWATCH.now() >= self.deadline or any(stop() for stop in self.stops)

    def within(self, seconds: float) -> "Clock":
        return replace(self, deadline=min(self.deadline, STOPWATCH.now() + seconds))

    def share(self, fraction: float) -> "Clock":
        return self.within(fraction * self.left())

    def until(self, stop: Callable[[], bool]) -> "Clock":
        return replace(self, stops=(*self.stops, stop))


def core_count(threads: int | None) -> int:
    return threads or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def in_parallel(jobs: Sequence[Callable[[], object]], clock: Clock, tick: Callable[[], None] | None = None) -> None:
    """Run each job on a thread and wait, calling `tick` every second. An exception anywhere cancels the clock."""
    failures: list[BaseException] = []

    def guarded(job: Callable[[], object]) -> None:
        try:
            job()
        except BaseException as failure:
            failures.append(failure)
            clock.cancelled.set()

    workers = [threading.Thread(target=guarded, args=(job,), name="fleetplan-search") for job in jobs]
    try:
        for worker in workers:
            worker.start()
        _wait(workers, clock, tick)
    except BaseException:
        clock.cancelled.set()
        _wait([worker for worker in workers if worker.ident], clock, None)
        raise
    if failures:
        raise failures[0]


def _wait(workers: list[threading.Thread], clock: Clock, tick: Callable[[], None] | None) -> None:
    next_tick = give_up = time.monotonic() + max(TICK_SECONDS, GRACE_SECONDS)
    for worker in workers:
        while worker.is_alive() and time.monotonic() < give_up:
            worker.join(POLL_SECONDS)
            if not clock.expired():
                give_up = time.monotonic() + GRACE_SECONDS
            if tick and time.monotonic() >= next_tick:
                next_tick = time.monotonic() + TICK_SECONDS
                tick()
