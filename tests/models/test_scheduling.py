import threading

import pytest

from tempo_sql.models.scheduling import Step, run_in_order


def test_a_step_follows_what_it_needs_and_the_longest_chain_goes_first():
    done = []
    needs = {"alone": [], "first": ["no step"], "second": ["first"], "third": ["second"]}
    steps = {name: Step(lambda _, name=name: done.append(name), needs[name]) for name in needs}
    steps["urgent"] = Step(lambda _: done.append("urgent"), ["first"], is_urgent=True)
    run_in_order([None], steps)
    assert done[:3] == ["first", "urgent", "second"]
    assert sorted(done) == sorted(steps)


def test_a_cursor_is_set_up_once_for_steps_that_ask_the_same():
    def set_up(cursor):
        cursor.append("set up")

    cursor = []
    run_in_order([cursor], {n: Step(lambda c: c.append("run"), set_up=set_up) for n in "ab"})
    assert cursor == ["set up", "run", "run"]


def test_a_failure_interrupts_what_runs_and_starts_nothing_more():
    is_running, is_interrupted, done = threading.Event(), threading.Event(), []

    def wait(_):
        is_running.set()
        done.append(is_interrupted.wait(30))

    def fail(_):
        is_running.wait(30)
        raise ValueError("at fault")

    steps = {"waits": Step(wait), "fails": Step(fail), "later": Step(done.append, ["waits"])}
    with pytest.raises(ValueError, match="at fault"):
        run_in_order(["one", "other"], steps, lambda _: is_interrupted.set())
    assert done == [True]
