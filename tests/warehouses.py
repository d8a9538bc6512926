"""Warehouses that many tests need, each built only once."""

import fcntl
import os
import shutil

import pytest

import tempo_sql
from tempo_sql.store.warehouse import Warehouse
from tests.helpers import kept_open, loaded_together, run, write_hfd, write_rates
from tests.real_data import real
from tests.sql.loading import load_facts


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """Gives the folder of this name, which the first worker to ask fills. Copy it to write to it."""
    root = tmp_path_factory.getbasetemp()
    root = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / "shared"
    root.mkdir(exist_ok=True)

    def share(name, fill):
        folder, filled = root / name, root / f"{name}.filled"
        with (root / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not filled.exists():
                folder.mkdir(exist_ok=True)
                fill(folder)
                filled.touch()
        return folder

    yield share
    for filled in root.glob("*.filled"):
        database = filled.with_suffix("") / "tempo.duckdb"
        assert database.stat().st_mtime <= filled.stat().st_mtime, f"A test wrote to {database}."


@pytest.fixture(scope="session")
def demo_warehouse(shared):
    """With what the command printed, as printed.txt."""

    def fill(folder):
        result = run("demo", "--warehouse", folder)
        assert result.exit_code == 0, result.output
        (folder / "printed.txt").write_text(result.output, "utf-8")

    return shared("demo", fill)


@pytest.fixture(scope="session")
def europe(shared):
    """All of HFD's rates and months, with the United States by order, beside Eurostat's rates."""
    hfd = ["hfd/all-2025/asfrRR.txt", "hfd/usa-2021", "monthly/stff_2025.csv"]
    sources = {
        "hfd": [real(path) for path in hfd],
        "eurostat": [real("national/eurostat/estat_demo_frate.tsv")],
    }
    return shared("europe", lambda folder: loaded_together(folder, sources))


@pytest.fixture(scope="session")
def loaded(shared):
    """Gives the shared warehouse of one real folder of HFD's, loaded whole with no options."""
    return lambda name: shared(
        name, lambda folder: tempo_sql.load(real(f"hfd/{name}"), warehouse=folder)
    )


@pytest.fixture(scope="session")
def with_tfr(shared):
    """Shared warehouses by their TFR, 1 or 2, in each of eight years."""

    def of(tfr):
        return shared(
            f"tfr{tfr}",
            lambda folder: tempo_sql.load(write_rates(folder / "rates.txt", tfr), warehouse=folder),
        )

    return {tfr: of(tfr) for tfr in (1, 2)}


@pytest.fixture(scope="module")
def built(request, tmp_path_factory):
    """A warehouse of the facts that the test module's `facts()` yields."""
    return load_facts(tmp_path_factory.mktemp("built"), request.module.facts())


@pytest.fixture(scope="session")
def _stages(tmp_path_factory):
    """The folder that `restored` gives, and its copies by the steps that led to them."""
    return tmp_path_factory.mktemp("restored") / "live", {}


@pytest.fixture
def restored(_stages, monkeypatch):
    """Gives a folder as some steps leave it, but takes each only once. Its warehouse becomes the default."""
    folder, saved = _stages

    def restore(*steps):
        if steps and steps not in saved:
            steps[-1](restore(*steps[:-1]))
            saved[steps] = shutil.copytree(folder, folder.with_name(str(len(saved))))
            return folder
        kept_open.cache_clear()  # DuckDB lets no one write to a path that the process has open
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(saved[steps], folder) if steps else folder.mkdir()
        monkeypatch.setenv("TEMPO_SQL_WAREHOUSE", str(folder / "warehouse"))
        return folder

    return restore


@pytest.fixture
def warehouse(request):
    """The folder that commands use in this test when none is named."""
    for name in {"file", "files"} & set(request.fixturenames):
        request.getfixturevalue(name)
    return Warehouse.at(None).folder


def _one_source(folder):
    tempo_sql.load(write_hfd(folder / "rates.txt"))


def _two_sources(folder):
    loaded_together(folder / "warehouse", {it: [write_hfd(folder / f"{it}.txt")] for it in "ab"})


@pytest.fixture
def file(restored):
    """A file of `write_hfd`, loaded."""
    return restored(_one_source) / "rates.txt"


@pytest.fixture
def files(restored):
    """Two such files, loaded as the sources a and b."""
    folder = restored(_two_sources)
    return {source: folder / f"{source}.txt" for source in "ab"}
