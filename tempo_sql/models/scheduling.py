"""Runs the steps of a build side by side, as far as their order allows."""

import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

_SLOW = 5  # a step that calls a UDF, in ordinary ones

Action = Callable[[Any], object]  # on a cursor, or a SparkSession


class Step(NamedTuple):
    run: Action
    needs: Collection[str] = ()  # a name that is no step's is ignored
    calls_udf: bool = False  # so it holds the interpreter's lock, and only one such runs at a time
    set_up: Action | None = None  # runs first, unless the cursor's last step had the same
    is_urgent: bool = False


def run_in_order(
    cursors: Sequence[object], steps: Mapping[str, Step], interrupt: Action = lambda _: None
) -> None:
    """Run each step once those that it needs are done, first those that most work waits behind.

    Each cursor has a thread. `interrupt` ends what runs on one after a failure, or after Ctrl-C.
    """
    agenda = _Agenda(steps)

    def work(cursor: object) -> None:
        name = last_set_up = None
        while name := agenda.next_after(name):
            if (set_up := steps[name].set_up) and set_up is not last_set_up:
                (last_set_up := set_up)(cursor)
            steps[name].run(cursor)

    with ThreadPoolExecutor(len(cursors)) as pool:
        try:
            for worker in as_completed([pool.submit(work, cursor) for cursor in cursors]):
                worker.result()
        except BaseException:
            agenda.cancel()
            for cursor in cursors:
                interrupt(cursor)
            raise


class _Agenda:
    """The steps still to run. Each worker takes its own next, since a handover would wait on a solver."""

    def __init__(self, steps: Mapping[str, Step]) -> None:
        needs = {name: [n for n in step.needs if n in steps] for name, step in steps.items()}
        self._in_python = {name for name, step in steps.items() if step.calls_udf}
        ahead = _work_ahead(needs, self._in_python)
        self._rank = {name: (step.is_urgent, ahead[name], name) for name, step in steps.items()}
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
                    name = max(free, key=self._rank.__getitem__)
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
