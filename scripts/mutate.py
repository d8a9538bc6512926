"""Break each formula in turn, and see that a test notices: python -m scripts.mutate [WORD]

WORD picks the mutants whose file or text holds it. A mutant is changed in the memory of a process
of its own, and runs only the tests named for it, so it costs one small load and no file is touched.
"""

import dataclasses
import importlib
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple
from unittest import mock

CHECKOUT = Path(__file__).resolve().parents[1]
# These hold no models, so their SQL is not in the plan.
_READ_WHEN_RUN = ("sql/audits/", "sql/precedence/")


class Mutant(NamedTuple):
    tests: str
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


def _is_noticed(mutant: Mutant) -> bool:
    import pytest

    if mutant.file.endswith(".py"):
        module = importlib.import_module(mutant.file.removesuffix(".py").replace("/", "."))
        exec(mutant.applied_to((CHECKOUT / mutant.file).read_text("utf-8")), vars(module))
    elif mutant.file.startswith(_READ_WHEN_RUN):
        _change_as_read(mutant)
    else:
        from tempo_sql.models.plan import current_plan

        models = current_plan().models
        at = [model.file for model in models].index(mutant.file)
        models[at] = dataclasses.replace(models[at], sql=mutant.applied_to(models[at].sql))
    verdict = _Verdict()
    pytest.main([mutant.tests, "-x", "--tb=no", "-p", "no:cacheprovider"], plugins=[verdict])
    return verdict.is_noticed


def main(word: str = "") -> None:
    chosen = {n: mutant for n, mutant in enumerate(mutants()) if word in " ".join(mutant[1:])}
    if not chosen:
        sys.exit(f"No mutant's file or text holds {word!r}.")
    # This also fills the caches, which a mutant must not do.
    files = {mutant.tests for mutant in chosen.values()}
    if subprocess.run([sys.executable, "-m", "pytest", "-qx", *files], cwd=CHECKOUT).returncode:
        sys.exit("The tests must pass before anything is broken.")
    survivors = 0
    for number, mutant in chosen.items():
        command = [sys.executable, "-m", "scripts.mutate", "--only", str(number)]
        result = subprocess.run(command, cwd=CHECKOUT, stdout=subprocess.DEVNULL)
        survivors += result.returncode != 0
        verdict = "SURVIVED" if result.returncode else "noticed "
        print(f"{verdict} {mutant.file}: {mutant.old} -> {mutant.new}", flush=True)
    sys.exit(f"{survivors} of {len(chosen)} mutants survived." if survivors else 0)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--only"]:
        sys.exit(not _is_noticed(mutants()[int(sys.argv[2])]))
    main(*sys.argv[1:])
