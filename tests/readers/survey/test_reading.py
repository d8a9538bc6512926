"""The rules for splitting histories, and the same survey in every shape and format."""

import gzip
import zipfile

import pandas as pd
import pyreadstat
import pytest

from tempo_sql.simulation.surveys import simulate_survey
from tempo_sql.standardization import robust, splitting
from tests.helpers import run_process
from tests.surveys import cells_of, expected_cells, tabulated, write


def months_and_births(cells, *keys):
    sums = cells.groupby(list(keys))[["exposure", "births"]].sum()
    return {key: (round(row.exposure * 12, 6), row.births) for key, row in sums.iterrows()}


def test_twins_and_the_month_of_the_interview(tmp_path):
    header = ["born", "interview", "birth_1", "birth_2", "birth_3", "birth_4"]
    file = write(
        tmp_path / "w.csv",
        [header, ["1980-07-31", "2002-03-15", "2001-02", "2001-02", "2002-03", "1994-12"]],
    )
    result = tabulated(file, factors="parity", years="2000-2002", hazards=2)
    assert months_and_births(cells_of(result), "year", "age", "parity") == {
        (2000, 19, "1"): (6, 0),  # the birth at 14 is outside the ages, but counts towards parity
        (2000, 20, "1"): (6, 0),
        (2001, 20, "1"): (2, 2),
        (2001, 20, "3"): (4, 0),
        (2001, 21, "3"): (6, 0),
        (2002, 21, "3"): (2, 0),
    }
    assert months_and_births(
        cells_of(result, "hazard_cells"), "birth_order", "duration", "age_at_last_birth"
    ) == {
        (2, 5.5, 14.5): (12, 0),
        (2, 6.5, 14.5): (2, 1),
    }


def test_an_order_at_which_nobody_is_observed_has_no_hazard(tmp_path):
    rows = [
        ["born", "interview", "birth_1", "birth_2"],
        ["1970-01", "2002-03", "1990-01", "2001-02"],
    ]
    result = tabulated(write(tmp_path / "w.csv", rows), window=36, hazards=9)
    assert set(cells_of(result, "hazard_cells").birth_order) == {2}
    assert "no births of order 1" in "".join(result.notes)


def test_spells_entry_and_a_common_end(tmp_path):
    women = [
        ["id", "born", "entry", "job", "birth_1"],
        ["a", "1970-01", "2000-01", "none", "2000-06"],
    ]
    spells = [
        ["id", "start", "end", "job", "home"],
        ["a", "2000-06", "2000-08", "farm", ""],
        ["a", "2000-03", "2000-06", "shop", ""],
        ["a", "1960-01", "", "", "village"],
        ["a", "2000-11", "", "", "town"],
    ]
    result = tabulated(
        write(tmp_path / "w.csv", women),
        spells=write(tmp_path / "s.csv", spells),
        factors="job,home",
        interview="2001-01",
    )
    assert months_and_births(cells_of(result), "job", "home") == {
        ("none", "village"): (4, 0),
        ("shop", "village"): (3, 0),
        ("farm", "village"): (3, 1),
        ("none", "town"): (2, 0),
    }


WOMEN = (
    simulate_survey(150, seed=2).women.to_pandas().assign(weight=lambda rows: 0.5 + rows.id / 80)
)
BIRTHS = list(WOMEN.filter(like="birth_"))
DATES = ["born", "interview", *BIRTHS]
OPTIONS = {"factors": "education,parity", "age_width": 5, "period_width": 10}


def dated(form=None):
    def dates(codes):
        days = pd.to_datetime(
            {"year": 1900 + (codes - 1) // 12, "month": (codes - 1) % 12 + 1, "day": 17}
        )
        return days.dt.strftime(form) if form else days.dt.date

    return WOMEN.assign(**{name: dates(WOMEN[name]) for name in DATES})


def one_row_a_birth():
    rows = WOMEN.melt([name for name in WOMEN if name not in BIRTHS], value_name="child_birth")
    return rows[rows.child_birth.notna() | (rows.variable == "birth_1")].sample(
        frac=1, random_state=1
    )


def labelled(writer):
    def save(path):
        codes = {1: "low", 2: "middle", 3: "high"}
        rows = WOMEN.assign(
            education=WOMEN.education.map({label: code for code, label in codes.items()})
        )
        writer(rows, path, variable_value_labels={"education": codes})

    return save


def two_tables(path):
    write(path, WOMEN.drop(columns=BIRTHS))
    return {
        "births": write(path.with_name("b.csv"), one_row_a_birth().dropna()[["id", "child_birth"]])
    }


def other_names(path):
    write(
        path,
        WOMEN.rename(
            columns={
                "born": "geb",
                "weight": "gew",
                "education": "edu",
                **{b: f"kind{b[6:]}" for b in BIRTHS},
            }
        ),
    )
    return {"column": {"geb": "born", "gew": "weight", "kind*": "child_birth", "edu": "education"}}


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("women.csv", WOMEN.to_csv(index=False))
        archive.writestr("women.map", "Not a table")


SHAPES = {
    "iso": lambda path: write(path, dated("%Y-%m-%d")),
    "american": lambda path: write(path, dated("%m/%d/%Y")),
    "stata text": lambda path: write(path, dated("%d%b%Y")),
    "yyyymm": lambda path: write(path, dated("%Y%m")),
    "german": lambda path: dated("%d.%m.%Y").to_csv(
        path, sep=";", decimal=",", encoding="utf-16", index=False
    ),
    "titled": lambda path: path.write_text(
        f"Survey of 2005\n\n{WOMEN.to_csv(na_rep='NA')}Source: ours\n"
    ),
    "long": lambda path: write(path, one_row_a_birth()),
    "two tables": two_tables,
    "other names": other_names,
    "parquet": lambda path: dated().to_parquet(path),
    "workbook": lambda path: dated().to_excel(path, index=False),
    "stata": labelled(pyreadstat.write_dta),
    "stata dates": lambda path: pyreadstat.write_dta(dated(), path),
    "spss": labelled(pyreadstat.write_sav),
    "gzip": lambda path: path.write_bytes(gzip.compress(WOMEN.to_csv().encode())),
    "zip": zipped,
}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return tabulated(write(tmp_path_factory.mktemp("plain") / "w.csv", WOMEN), **OPTIONS)


def assert_same(one, other):
    for table in ("cells", "parameters", "covariances"):
        pd.testing.assert_frame_equal(
            one.tables[table][0].to_pandas(), other.tables[table][0].to_pandas()
        )


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_and_format_gives_the_same_cells(shape, plain, tmp_path):
    options = SHAPES[shape](path := tmp_path / "women.xlsx")  # the content decides, not the name
    assert_same(tabulated(path, **OPTIONS, **(options if isinstance(options, dict) else {})), plain)


def test_the_size_of_a_batch_changes_nothing(tmp_path, monkeypatch):
    file = write(tmp_path / "w.csv", WOMEN.assign(cluster=WOMEN.id % 7, stratum=WOMEN.id % 3))
    whole = tabulated(file, **OPTIONS)
    monkeypatch.setattr(splitting, "_WOMEN_AT_ONCE", 40)
    monkeypatch.setattr(splitting, "_PIECES_AT_ONCE", 100)
    monkeypatch.setattr(splitting, "_MOST_KEYS", 0)
    monkeypatch.setattr(robust, "_PIECES_AT_ONCE", 100)
    assert_same(tabulated(file, **OPTIONS), whole)
    assert whole.variance == "Robust: 21 clusters were drawn independently within 3 strata."


def test_the_program_reads_stata_without_pandas(tmp_path):
    SHAPES["stata dates"](tmp_path / "w.dta")
    result = run_process("standardize", tmp_path / "w.dta", "--factors", "education")
    assert "Read 150 women" in result.stdout, result.stderr


def test_a_guessed_code_page_is_said_and_can_be_overruled(tmp_path):
    file = tmp_path / "c.csv"
    expected_cells(years=[2000]).replace({"low": "низшее"}).to_csv(file, encoding="cp1251")
    assert "give --encoding" in tabulated(file).notes[1]
    assert "низшее" in set(
        cells_of(tabulated(file, factors="education", encoding="cp1251")).education
    )


def test_cells_are_summed_filtered_and_regrouped_without_their_totals(tmp_path):
    cells = expected_cells()
    totals = cells.groupby(["year", "age", "education"], as_index=False).sum().assign(place="Total")
    file = write(tmp_path / "c.csv", pd.concat([cells, totals]))
    found = cells_of(
        tabulated(file, filter={"education": "low"}, age_width=10, period_width=4, ages="20-49")
    )
    assert found[["year", "year_span", "age"]].values.tolist() == [
        [year, span, age] for year, span in ((2000, 4), (2004, 3)) for age in (20, 30, 40)
    ]
    assert found.births.sum() == pytest.approx(
        cells.query("education == 'low' and age >= 20").births.sum()
    )


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda: one_row_a_birth().dropna(), "the childless seem to be missing"),
        (lambda: WOMEN.drop(columns="birth_1"), "skip a number"),
        (lambda: WOMEN.assign(v201=1), "v201 is not the number of dated births"),
        (lambda: WOMEN.assign(awfactt=100 + WOMEN.id), "ever-married"),
        (lambda: WOMEN.assign(cluster=WOMEN.id % 5), "so few clusters"),
        (lambda: WOMEN.replace({"education": {"high": ""}}), "has the level (missing)"),
    ],
)
def test_what_would_bias_the_rates_is_said(change, warning, tmp_path):
    assert warning in "\n".join(tabulated(write(tmp_path / "w.csv", change()), **OPTIONS).notes)
