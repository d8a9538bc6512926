"""Break each formula in turn, and see that a test notices: python -m scripts.mutate [WORD]

WORD picks the mutants whose tests, file or text hold it. A mutant is changed in the memory of a process
of its own, one on each core, and runs only the tests named for it. So no file is touched.
"""

import contextlib
import importlib
import io
import itertools
import multiprocessing
import os
import shlex
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from msgspec.structs import replace

CHECKOUT = Path(__file__).resolve().parents[1]
# These hold no models, so their SQL is not in the plan.
_READ_WHEN_RUN = ("sql/audits/", "sql/precedence/")
# Each process is forked from one that has imported the large libraries, and nothing of ours.
_PROCESSES = multiprocessing.get_context("forkserver")
_NOTICED = 42  # an exit code that neither pytest nor a crash gives


class Mutant(NamedTuple):
    tests: str  # as pytest's arguments
    file: str
    old: str
    new: str

    def applied_to(self, text: str) -> str:
        if self.old not in text:
            raise LookupError(f"{self.file} does not hold {self.old!r}. Mend scripts/mutants.toml.")
        return text.replace(self.old, self.new, 1)


def mutants() -> list[Mutant]:
    listed = tomllib.loads(Path(__file__).with_name("mutants.toml").read_text("utf-8"))
    return [
        Mutant(tests, file, old, new)
        for tests, files in listed.items()
        for file, changes in files.items()
        for old, new in changes
    ]


class _Verdict:
    """A pytest plugin. A mutant that only stops a fixture has not shown that a figure is checked."""

    is_noticed = False

    def pytest_runtest_logreport(self, report: object) -> None:
        self.is_noticed |= vars(report)["when"] == "call" and vars(report)["outcome"] == "failed"


def _change_as_read(mutant: Mutant) -> None:
    read = Path.read_text

    def read_changed(file: Path, encoding: str | None = None) -> str:
        text = read(file, encoding)
        return mutant.applied_to(text) if file == CHECKOUT / mutant.file else text

    mock.patch.object(Path, "read_text", read_changed).start()


def _change(mutant: Mutant) -> None:
    if mutant.file.endswith(".py"):
        module = importlib.import_module(mutant.file.removesuffix(".py").replace("/", "."))
        exec(mutant.applied_to((CHECKOUT / mutant.file).read_text("utf-8")), vars(module))
    elif mutant.file.startswith(_READ_WHEN_RUN):
        _change_as_read(mutant)
    else:
        from tempo_sql.models.plan import current_plan

        models = current_plan().models
        at = [model.file for model in models].index(mutant.file)
        models[at] = replace(models[at], sql=mutant.applied_to(models[at].sql))


def _test(tests: str, mutant: Mutant | None) -> None:
    """Run the tests up to the first failure, and end the process with the outcome."""
    import pytest

    if mutant:
        _change(mutant)
    verdict = _Verdict()
    arguments = [*shlex.split(tests), "-x", "--tb=no", "-p", "no:cacheprovider"]
    with contextlib.chdir(CHECKOUT), contextlib.redirect_stdout(io.StringIO()):
        code = pytest.main(arguments, plugins=[verdict])
    sys.exit(_NOTICED if verdict.is_noticed else code)


def _outcome(tests: str, mutant: Mutant | None = None) -> int | None:
    process = _PROCESSES.Process(target=_test, args=(tests, mutant))
    process.start()
    process.join()
    return process.exitcode


def main(word: str = "") -> None:
    from tempo_sql.store.definitions import empty_database

    chosen = [mutant for mutant in mutants() if word in " ".join(mutant)]
    if not chosen:
        sys.exit(f"No mutant's tests, file or text hold {word!r}.")
    empty_database()  # fills the caches, which a mutant must not do
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _PROCESSES.set_forkserver_preload(["duckdb", "pandas", "pyarrow.compute", "pytest"])
    survivors = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sound = sorted({mutant.tests for mutant in chosen})
        if failing := list(itertools.compress(sound, pool.map(_outcome, sound))):
            sys.exit(f"These must pass before anything is broken: {', '.join(failing)}")
        outcomes = pool.map(_outcome, [mutant.tests for mutant in chosen], chosen)
        for mutant, outcome in zip(chosen, outcomes, strict=True):
            survivors += outcome != _NOTICED
            verdict = "noticed " if outcome == _NOTICED else "SURVIVED"
            print(f"{verdict} {mutant.file}: {mutant.old} -> {mutant.new}", flush=True)
    sys.exit(f"{survivors} of {len(chosen)} mutants survived." if survivors else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
