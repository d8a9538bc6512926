"""Runs the steps of a build side by side, as far as their order allows."""

import threading
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from graphlib import TopologicalSorter

_SLOW = 5  # a slow step, in ordinary ones


def run_in_order(
    steps: Mapping[str, Callable[[], None]],
    needs: Mapping[str, Collection[str]],
    threads: int,
    in_python: Collection[str] = (),
    interrupt: Callable[[], None] = lambda: None,
) -> None:
    """Run each step once those that it needs are done, first those that most work waits behind.

    The steps `in_python` are slow and hold the interpreter's lock, so only one runs at a time.
    `interrupt` ends the steps that are still running after a failure, or after Ctrl-C.
    """
    agenda = _Agenda(needs, in_python)

    def work() -> None:
        name = None
        while name := agenda.next_after(name):
            steps[name]()

    with ThreadPoolExecutor(threads) as pool:
        try:
            for worker in as_completed([pool.submit(work) for _ in range(threads)]):
                worker.result()
        except BaseException:
            agenda.cancel()
            interrupt()
            raise


class _Agenda:
    """The steps still to run. Each worker takes its own next, since a handover would wait on a solver."""

    def __init__(self, needs: Mapping[str, Collection[str]], in_python: Collection[str]) -> None:
        self._in_python, self._urgency = in_python, _work_ahead(needs, in_python)
        self._sorter = TopologicalSorter(needs)
        self._sorter.prepare()
        self._ready: set[str] = set()
        self._is_python_busy = self._is_cancelled = False
        self._changed = threading.Condition()

    def next_after(self, done: str | None) -> str | None:
        """Note a step as done, and wait for another. Return None when none is left."""
        with self._changed:
            if done:
                self._sorter.done(done)
                self._is_python_busy &= done not in self._in_python
                self._changed.notify_all()
            while self._sorter.is_active() and not self._is_cancelled:
                self._ready.update(self._sorter.get_ready())
                if free := self._ready.difference(self._in_python if self._is_python_busy else ()):
                    name = max(free, key=lambda name: (self._urgency[name], name))
                    self._ready.remove(name)
                    self._is_python_busy |= name in self._in_python
                    return name
                self._changed.wait()
        return None

    def cancel(self) -> None:
        with self._changed:
            self._is_cancelled = True
            self._changed.notify_all()


def _work_ahead(needs: Mapping[str, Collection[str]], slow: Collection[str]) -> dict[str, int]:
    """For each step, the longest chain of work from it to the end."""
    ahead: dict[str, int] = {}
    for name in reversed(list(TopologicalSorter(needs).static_order())):
        ahead[name] = ahead.get(name, 0) + (_SLOW if name in slow else 1)
        for earlier in needs.get(name, ()):
            ahead[earlier] = max(ahead.get(earlier, 0), ahead[name])
    return ahead
