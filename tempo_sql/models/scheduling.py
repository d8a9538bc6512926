"""Runs the steps of a build side by side, as far as their order allows."""

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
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
    urgency = _work_ahead(needs, in_python)
    sorter = TopologicalSorter(needs)
    sorter.prepare()
    ready: list[str] = []
    running: dict[Future[None], str] = {}
    with ThreadPoolExecutor(threads) as pool, ExitStack() as on_failure:
        on_failure.callback(interrupt)
        while sorter.is_active():
            ready += sorter.get_ready()
            for name in sorted(ready, key=urgency.__getitem__, reverse=True):
                is_held_up = name in in_python and any(
                    other in in_python for other in running.values()
                )
                if len(running) < threads and not is_held_up:
                    ready.remove(name)
                    running[pool.submit(steps[name])] = name
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                sorter.done(running.pop(future))
        on_failure.pop_all()


def _work_ahead(needs: Mapping[str, Collection[str]], slow: Collection[str]) -> dict[str, int]:
    """For each step, the longest chain of work from it to the end."""
    ahead: dict[str, int] = {}
    for name in reversed(list(TopologicalSorter(needs).static_order())):
        ahead[name] = ahead.get(name, 0) + (_SLOW if name in slow else 1)
        for earlier in needs.get(name, ()):
            ahead[earlier] = max(ahead.get(earlier, 0), ahead[name])
    return ahead
