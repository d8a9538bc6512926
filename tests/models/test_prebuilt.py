"""What an install brings ready made is used until the code that it follows from is edited."""

import shutil

import pytest

from tempo_sql.database import resources


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A copy of the package as a wheel lays it out, with its prebuilt folder."""
    unwanted = shutil.ignore_patterns("__pycache__", "prebuilt", "outputs", "readers")
    package = shutil.copytree(resources.PREBUILT.parent, tmp_path / "tempo_sql", ignore=unwanted)
    name = resources.cache_folder().name
    for constant, folder in (("SQL", "sql"), ("MIGRATIONS", "migrations")):
        copy = shutil.copytree(getattr(resources, constant), package / "bundled" / folder)
        monkeypatch.setattr(resources, constant, copy)
    monkeypatch.setattr(resources, "_PACKAGE", package)
    monkeypatch.setattr(resources, "PREBUILT", package / "prebuilt")
    monkeypatch.setattr(resources, "code_signature", resources.code_signature.__wrapped__)
    (resources.PREBUILT / name).mkdir(parents=True)
    return package


@pytest.mark.parametrize(
    "file",
    [
        "bundled/sql/period/runs.sql",
        "bundled/migrations/001_facts.sql",
        "config/settings.py",
        "models/parsing.py",
        "solvers/ages.py",
        "store/definitions.py",
        "udfs/cohort.py",
    ],
)
def test_an_edit_sets_the_prebuilt_plan_aside(installed, file):
    assert resources.cache_folder().parent == resources.PREBUILT
    (installed / file).write_bytes((installed / file).read_bytes() + b"\n")
    assert resources.cache_folder().parent == resources.cache_home()


def test_an_edit_that_can_change_no_result_rebuilds_nothing(installed):
    for file in ("config/edits.py", "store/last_refresh.py", "database/postgres.py"):
        (installed / file).write_text("")
    assert resources.cache_folder().parent == resources.PREBUILT
    assert all(any(installed.glob(pattern)) for pattern in resources._RESULTS_DEPEND_ON)
