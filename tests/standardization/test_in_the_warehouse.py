"""An analysis through standardize, status, refresh and remove."""

import pytest

import tempo_sql
from tempo_sql.models.model import ANALYSIS
from tempo_sql.models.plan import current_plan
from tempo_sql.simulation.surveys import simulate_survey
from tempo_sql.store import build, state
from tests.helpers import one, rows, run, write_hfd
from tests.surveys import expected_cells, write

CELLS = expected_cells(years=[2000, 2001])
TFR = "select tfr_standardized from standardized_tfr where analysis = 'a' and year = 2000"


def standardize(file, name="a"):
    flags = [
        "--factors",
        "education,place",
        "--baseline",
        "education=low",
        "--baseline",
        "place=urban",
    ]
    return run("standardize", file, "--name", name, *flags)


def test_refresh_follows_the_file_and_keeps_the_last_good_data(tmp_path, monkeypatch):
    file = write(tmp_path / "c.csv", CELLS)
    assert "0.720" in standardize(file).stdout
    assert "already computed" in standardize(file).stdout
    assert tempo_sql.refresh().outcome == "unchanged"
    assert "education=low, place=urban" in run("status", "--check").stdout

    write(file, CELLS.assign(births=CELLS.births / 2))
    assert "analysis a: its files or options" in tempo_sql.status().problems[0]
    assert tempo_sql.refresh().analyses == ["a"]
    assert one(TFR) == pytest.approx(1.2)

    write(file, CELLS.assign(exposure=-1))
    assert "line 2" in tempo_sql.refresh().failures["analysis a"]
    file.unlink()
    for module in (build, state):
        monkeypatch.setattr(module, "build_signature", lambda _: "a later version")
    assert tempo_sql.refresh(force=True).outcome == "failed"
    assert one(TFR) == pytest.approx(1.2)


def test_an_analysis_that_lost_years_keeps_them_until_that_is_accepted(tmp_path, warehouse):
    file, years = (
        write(tmp_path / "c.csv", expected_cells()),
        "select count(*) from standardized_tfr",
    )
    standardize(file)
    write(file, expected_cells(years=range(2000, 2004)))
    assert "it had 7, to 2006, and now has 4" in tempo_sql.refresh().failures["analysis a"]
    assert one(years) == 7
    assert "Analysis a was fitted again" in run("refresh", "--accept", "a").stdout
    assert one(years) == 4
    with (warehouse / "tempo.toml").open("a") as config:
        config.write('years = "2000-2000"\n')
    assert (tempo_sql.refresh().outcome, one(years)) == ("done", 1)


def test_an_analysis_written_into_tempo_toml_is_computed(warehouse):
    warehouse.mkdir()
    write(warehouse / "c.csv", CELLS)
    (warehouse / "tempo.toml").write_text(
        '[analyses.a]\npath = "c.csv"\nfactors = ["education", "place"]\n'
        'baseline = {education = "high", place = "urban"}\n'
    )
    assert tempo_sql.refresh().outcome == "done"
    assert one(TFR) == pytest.approx(2.4 * 0.73)


def test_remove_drops_one_analysis_and_nothing_else(tmp_path, warehouse):
    tempo_sql.load(write_hfd(tmp_path / "SWEasfrRR.txt"))
    for name in ("a", "hfd"):
        standardize(write(tmp_path / "c.csv", CELLS), name)
    assert "both a source and an analysis" in run("remove", "hfd").stderr
    assert run("remove", "hfd", "--kind", "analysis").exit_code == 0
    plan = current_plan()
    tables = [name for name in plan.types if name.startswith("store.analys")]
    tables += [model.name for model in plan.results if model.scope == ANALYSIS]
    assert rows(" union ".join(f"select analysis from {table}" for table in tables)) == [("a",)]
    assert "analyses.hfd" not in (warehouse / "tempo.toml").read_text()
    assert one("select count(*) from period_indicators") == 8
    assert one(TFR) == pytest.approx(2.4)


def test_names_and_levels_are_text_quotes_and_all(tmp_path):
    name, factor, level = (
        'it\'s "a"; --',
        'mother\'s "edu", years: 9*',
        "lo'w); drop table analyses; -- é",
    )
    file = write(
        tmp_path / "c.csv", CELLS.replace({"low": level}).rename(columns={"education": factor})
    )
    baseline = {factor: level, "place": "urban"}
    tempo_sql.standardize(
        file, name=name, factors=list(baseline), baseline=baseline, interactions=[list(baseline)]
    )
    assert rows("select analysis, factor, level from relative_risks where is_baseline")[0] == (
        name,
        factor,
        level,
    )
    assert one("select count(relative_risk) from relative_risks where is_interaction") == 2
    assert tempo_sql.refresh().outcome == "unchanged"
    assert tempo_sql.remove(name).analyses == [name]


def test_no_individual_record_reaches_the_warehouses_folder(tmp_path, warehouse):
    women = simulate_survey(300, seed=1).women.to_pandas()
    women = women.assign(
        id="SECRET" + women.id.astype(str), cluster="SECRET" + (women.id % 40).astype(str)
    )
    tempo_sql.standardize(
        write(tmp_path / "w.csv", women), factors="education", age_width=35, period_width=100
    )
    files = [file for file in warehouse.rglob("*") if file.is_file()]
    assert {file.name for file in files} == {
        ".lock",
        ".last_refresh.json",
        "tempo.duckdb",
        "tempo.toml",
    }
    assert not any(b"SECRET" in file.read_bytes() for file in files)
    sizes = "select max(estimated_size) from duckdb_tables() where table_name like 'analys%'"
    assert one(sizes) < 30
