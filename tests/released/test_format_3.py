"""A warehouse and a tempo.toml made in format 3, opened by this one."""

import shutil

import pytest

import tempo_sql
from tests.helpers import CHECKOUT, one, rows, run, write_hfd
from tests.outputs.report.reader import embedded_data
from tests.released.releases import checked_out, close_to, python
from tests.sources.servers import Server

FAULTS = CHECKOUT / "tests" / "faults"
KEY = "s3cr3t-key"
FIGURES = """select source, population, year, indicator, value from indicators
    where source <> 'misread' and indicator in ('tfr', 'mac', 'tfr_bf', 'tfr_bf_all_orders') order by all"""
FACTS = (
    """select * exclude (file_id, line) from lexis_fact where source <> 'misread' order by all"""
)
CRUDE = "select analysis, year, tfr_crude from standardized_tfr order by all"
STANDARDIZED = CRUDE.replace("tfr_crude", "tfr_standardized")


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return checked_out("0233aa2", tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def url():
    table = (FAULTS / "deliveries" / "full.csv").read_bytes()
    with Server(lambda _: (200, table, {})) as server:
        yield f"{server.url}/full.csv?token={KEY}"


@pytest.fixture(scope="module")
def made(release, url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    old, new = (write_hfd(folder / f"{year}.txt", date=f"01/06/{year}") for year in (2020, 2021))
    together = [
        shutil.copy(FAULTS / "deliveries" / name, folder) for name in ("to2022.csv", "full.csv")
    ]
    (folder / "tempo.toml").write_text("# Ours.\n[settings]\nlee_lambda = 0.2\n")
    python(
        release,
        "-c",
        f"""import functools, tempo_sql
load = functools.partial(tempo_sql.load, warehouse={str(folder)!r})
tempo_sql.demo(warehouse={str(folder)!r})
load([{str(old)!r}, {str(new)!r}])
load({list(map(str, together))!r}, source="office", population="XX", per=1)
load({url!r}, source="web", population="XX")
load({str(FAULTS / "formats" / "rates_nordic.csv")!r}, source="misread")
tempo_sql.standardize(
    {str(FAULTS / "surveys" / "overdispersed_cells.csv")!r}, name="cells", warehouse={str(folder)!r}
)""",
    )
    old.unlink()
    return folder


@pytest.fixture
def moved(made, warehouse):
    return shutil.copytree(made, warehouse)


@pytest.fixture(scope="module")
def upgraded(made, tmp_path_factory):
    folder = shutil.copytree(made, tmp_path_factory.mktemp("upgraded") / "elsewhere")
    return folder, tempo_sql.refresh(warehouse=folder)


def test_a_refresh_keeps_every_fact_figure_and_run(made, upgraded):
    folder, result = upgraded
    assert (result.outcome, result.failures) == ("done", {})
    last_run = one("select max(run_id) from refresh_runs", made)
    earlier = f"from revisions where run_id <= {last_run} order by all"
    for query in (FACTS, earlier):
        assert rows(query, folder) == rows(query, made) != []
    for query, within in {FIGURES: 1e-9, CRUDE: 1e-9, STANDARDIZED: 1e-6}.items():
        assert rows(query, folder) == close_to(rows(query, made), within) != []
    assert (folder / "tempo.toml").read_text().startswith("# Ours.\n[settings]\nlee_lambda = 0.2\n")
    assert tempo_sql.refresh(warehouse=folder).outcome == "unchanged"
    assert run("status", "--check", "--warehouse", folder).exit_code == 0


def test_it_gets_its_recipes_and_reads_its_files_anew(made, upgraded):
    folder, _ = upgraded
    kept = sorted(file.name.partition("-")[0] for file in (folder / "recipes").iterdir())
    assert kept == ["misread", "office", "office", "web"]
    countries = "select count(*) from populations where source = 'misread'"
    assert (one(countries, made), one(countries, folder)) == (1, 3)


def test_files_that_were_loaded_together_must_still_agree(upgraded, warehouse):
    shutil.copytree(upgraded[0], warehouse)
    shutil.copy(FAULTS / "deliveries" / "doubled.csv", warehouse / "full.csv")
    assert "disagrees" in tempo_sql.refresh().failures["office"]


def test_it_can_be_exported_and_reported_at_once_and_without_its_key(made, moved, tmp_path):
    assert KEY in str(rows("from refresh_runs", made))
    assert KEY not in run("status", "--json").output
    written = [
        *tempo_sql.export(tmp_path / "out", format="csv").files,
        tempo_sql.report(tmp_path / "r.html"),
    ]
    assert [file.name for file in written if KEY.encode() in file.read_bytes()] == []
    assert KEY not in str(embedded_data(written[-1]))
    assert KEY not in str(rows("from source_files") + rows("from store.inputs"))
    assert rows(FIGURES) == close_to(rows(FIGURES, made), 1e-9)
