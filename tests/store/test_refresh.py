import hashlib
import json

import pytest

import tempo_sql
from tempo_sql.store import state
from tests.helpers import loaded_together, one, revised, rows, run, triangular, write_hfd
from tests.nights import Night, nightly

TFRS = (
    "select source, round(max(tfr), 6), count(*) from period_indicators group by all order by all"
)


def test_nothing_changed_means_nothing_written(files, warehouse):
    files["a"].touch()
    before = (warehouse / "tempo.duckdb").stat()
    result = run("refresh")
    assert (result.exit_code, result.output) == (0, "Nothing changed.\n")
    assert (warehouse / "tempo.duckdb").stat().st_mtime_ns == before.st_mtime_ns
    assert run("status", "--check").exit_code == 0


def test_the_history_tells_exactly_what_a_revision_changed(files):
    then = state.now()
    published = rows("select source, year, indicator, value from indicators order by all")
    write_hfd(files["a"], lambda y, a: triangular(y, a) * (1.1 if y == 2003 else 1))
    assert run("status", "--check").exit_code == 1
    result = tempo_sql.refresh()
    assert result.sources == ["a"]

    def history(indicator):
        return rows(
            f"""select source, year, old_value, new_value from revisions
            where run_id = {result.run_id} and indicator = '{indicator}'"""
        )

    assert history("tfr") == history("tfr_bf_all_orders") == [pytest.approx(("a", 2003, 2, 2.2))]
    assert history("mac") == []
    assert (
        one(f"select count(*) from revisions where run_id = {result.run_id}") == result.rows_changed
    )

    assert tempo_sql.refresh(force=True).rows_changed == 0
    earlier = "select source, year, indicator, value from {} where year is not null order by all"
    assert rows(earlier.format(f"indicators_as_of('{then}')")) == published
    assert rows(earlier.format(f"indicators_after_run({result.run_id - 1})")) == published
    today = f"""select value from indicators_as_of(date '{state.now().date()}')
        where (source, year, indicator) = ('a', 2003, 'tfr')"""
    assert one(today) == pytest.approx(2.2)
    assert rows("from indicators_as_of('2000-01-01')") == []

    inputs = json.loads(one(f"select inputs from refresh_runs where run_id = {result.run_id}"))
    digest = hashlib.sha256(files["a"].read_bytes()).hexdigest()
    assert inputs == [{"source": "a", "location": str(files["a"]), "sha256": digest}]


def test_a_bad_source_keeps_its_last_good_data_while_the_others_go_ahead(tmp_path, warehouse):
    damages = {
        "a": ("HTML page", lambda path: path.write_text("<html>Error 503</html>")),
        "b": (
            "impossible rate",
            lambda path: write_hfd(path, lambda y, a: triangular(y, a) * 1000),
        ),
        "c": ("lost years", lambda path: write_hfd(path, years=range(2000, 2003))),
        "d": ("no such file", lambda path: path.unlink()),
    }
    files = {name: tmp_path / f"{name}.txt" for name in "abcde"}
    loaded_together(warehouse, {name: [write_hfd(file)] for name, file in files.items()})
    for name, (_, damage) in damages.items():
        damage(files[name])
    write_hfd(files["e"], revised)
    result = run("refresh", "--json")
    assert result.exit_code == 3
    failures = json.loads(result.stdout)["failures"]
    for name, (cause, _) in damages.items():
        assert cause in failures[name]
    assert rows(TFRS) == [*((name, 2, 8) for name in damages), ("e", 1.9, 8)]
    assert one("select last(outcome order by run_id) from refresh_runs") == "partly_failed"
    assert run("status", "--check").exit_code == 1

    for name in damages:
        write_hfd(files[name])
    assert run("refresh").exit_code == 0
    assert run("status", "--check").exit_code == 0


def test_a_real_change_can_be_accepted(files):
    for path in files.values():
        write_hfd(path, years=range(2000, 2003))
    assert run("refresh").exit_code == 1
    assert run("refresh", "--accept", "a").exit_code == 3
    assert rows(TFRS) == [("a", 2, 3), ("b", 2, 8)]
    assert rows("select count(*) from revisions where indicator = 'tfr' and new_value is null") == [
        (5,)
    ]


def test_a_setting_rebuilds_what_is_derived(files, warehouse):
    config = warehouse / "tempo.toml"
    config.write_text('[settings]\ncohort_shift_estimator = "peak_mean"\n' + config.read_text())
    assert tempo_sql.refresh().sources == []
    assert rows("select distinct estimator from cohort_shift_tfr where is_default") == [
        ("peak_mean",)
    ]


@nightly
def test_a_jump_that_is_accepted_stays_a_warning(source):
    source.add(file := write_hfd(source.folder / "rates.txt"))
    yield Night()
    write_hfd(file, lambda y, a: triangular(y, a) * (1.5 if y == 2007 else 1))
    yield Night(accept=True)
    assert source.rows("""select year from findings where "check" = 'tfr_jump'""") == [(2007,)]


def test_remove_drops_one_source_and_keeps_the_users_comments(files, warehouse):
    config = warehouse / "tempo.toml"
    config.write_text("# mine\n" + config.read_text())
    assert "Loaded: a, b" in run("remove", "c").stderr
    tempo_sql.remove("a")
    assert rows(TFRS) == [("b", 2, 8)]
    assert rows("select distinct source from lexis_fact") == [("b",)]
    assert config.read_text().startswith("# mine\n")
    assert "a.txt" not in config.read_text()
    assert tempo_sql.refresh().outcome == "unchanged"


def test_the_database_can_be_rebuilt_from_tempo_toml(files, warehouse):
    (warehouse / "tempo.duckdb").unlink()
    tempo_sql.refresh()
    assert rows(TFRS) == [("a", 2, 8), ("b", 2, 8)]


def test_users_text_stays_text(tmp_path):
    name = """o'); drop table lexis_fact; --"/../ö"""
    folder = tmp_path / "it's a [folder]*"
    tempo_sql.load(
        write_hfd(folder / "x'y.txt"), source=name, population=name, warehouse=folder / "w"
    )
    assert tempo_sql.refresh(warehouse=folder / "w", force=True).outcome == "done"
    assert rows("select source, population from populations", folder / "w") == [(name, name)]
