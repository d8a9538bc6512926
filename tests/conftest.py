import gc
import os

import duckdb
import pytest

pytest_plugins = ["tests.nights", "tests.postgres", "tests.skips", "tests.warehouses"]

# The solvers' matrices are too small to gain from threads. This must come before numpy does.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A proxy cannot reach the tests' servers.
_DIRECT = os.environ.get("no_proxy", os.environ.get("NO_PROXY", ""))
os.environ["no_proxy"] = f"127.0.0.1,localhost,{_DIRECT}"
# These would colour or fold what commands print, and have each process compile the package anew.
for _name in ("COLUMNS", "FORCE_COLOR", "TTY_COMPATIBLE", "PYTHONDONTWRITEBYTECODE"):
    os.environ.pop(_name, None)

_SHARING = ("postgres", "report")  # folders, of which each has one server or browser
_SLOWEST = (*_SHARING, "faults", "released", "standardization", "store")


def pytest_configure():
    """The workers fill the cores, so more threads in DuckDB only cost, unless faults of order are sought."""
    from tests.helpers import IS_THOROUGH

    def with_one_thread(*arguments, config=None, connect=duckdb.connect, **options):
        return connect(*arguments, config={"threads": 1, **(config or {})}, **options)

    if not IS_THOROUGH:
        duckdb.connect = with_one_thread


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs all the tests that share a set-up. The slowest begin, so that none ends alone."""
    from tests.nights import is_nightly

    def group(item):
        if is_nightly(item):
            return "nights"
        folder = item.path.parent.name
        return folder if folder in _SHARING else item.nodeid.partition("::")[0]

    def place(item):
        return group(item) != "nights", item.path.parent.name not in _SLOWEST

    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
    items.sort(key=place)


def pytest_collection_finish():
    """What has been imported lives to the end, so looking for garbage in it is wasted."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _never_the_default_warehouse(monkeypatch, tmp_path):
    monkeypatch.setenv("TEMPO_SQL_WAREHOUSE", str(tmp_path / "warehouse"))
