"""The account of every row and column, doubts, and options that have no effect."""

import pandas as pd
import pyreadstat
import pytest

import tempo_sql
from tests.helpers import rows, run
from tests.surveys import account_of, expected_cells, tabulated, write

WOMEN = """id,born,interview,land,weight,note,birth_1,birth_2,birth_3
a,1980-01,2005-06,X,1,,1994-01,2000-03,2005-06
b,1980-01,2005-06,X,2,,1995-06,2004-01,2004-01
c,1980-01,2005-06,Y,1,,2004-01,,
d,1980-01,2005-06,X,0,,2004-01,,
e,1995-01,2005-06,X,1,,,,
f,9998,2005-06,X,1,,2004-01,,
"""
PLAIN = (
    "id,born,interview,{},birth_1,birth_2\na,1970-01,2005-06,{},1995-02,\nb,1971-01,2005-06,{},,\n"
)
LONG = (
    "id,born,interview,child_birth,{}\na,1970-01,2005-06,1995-02,{}\nb,1971-01,2005-06,1996-02,{}\n"
)
CELLS = "year,age,{},births,exposure\n2000,20,{},5,100\n2000,20,{},3,100\n"


def test_every_woman_birth_and_column_is_printed_and_stored(tmp_path, warehouse):
    (file := tmp_path / "w.csv").write_text(WOMEN)
    flags = ["--filter", "land=X", "--missing", 9998, "--years", "1995-2005", "--ages", "16-49"]
    preview = run("standardize", file, *flags, "--dry-run").stdout
    assert not warehouse.exists()
    assert "Births: 9 read, 3 used.\n  2 left out: to women who are left out" in preview
    assert "--filter from land; weight from weight;" in preview
    assert "not used: note." in preview
    assert run("standardize", file, *flags).stdout.startswith(preview.split("Nothing")[0])
    assert rows("select subject, coalesce(reason, fate), number from analysis_accounts") == [
        ("women", "read", 6),
        ("women", "used", 2),
        ("women", "not kept by --filter land=X", 1),
        ("women", "no date in born", 1),
        ("women", "a weight of 0", 1),
        ("women", "all her months are outside the ages 16 to 49", 1),
        ("births", "read", 9),
        ("births", "used", 3),
        ("births", "to women who are left out", 2),
        ("births", "a weight of 0", 1),
        ("births", "in the month of the interview", 1),
        ("births", "outside the years 1995 to 2005", 1),
        ("births", "outside the ages 16 to 49", 1),
    ]
    assert rows("select births from analyses") == [(1 + 2 * 2,)]
    assert rows("select name, role from analysis_columns where position in (2, 6, 9)") == [
        ("born", "born"),
        ("note", None),
        ("birth_3", "child_birth"),
    ]


def test_a_dry_run_of_a_refused_file_shows_how_far_it_got(tmp_path):
    (file := tmp_path / "w.csv").write_text(PLAIN.format("pweight", 1, 2))
    result = run("standardize", file, "--dry-run")
    assert result.exit_code == 1
    assert "--column pweight=weight" in result.stderr
    assert "born from born" in result.stderr


def test_every_row_of_cells_is_accounted_for(tmp_path):
    cells = expected_cells(years=[2000, 2001], ages=[20, 21]).eval("births = births / 10")
    totals = cells.groupby(["year", "age", "place"], as_index=False).sum().assign(education="Total")
    empty = cells.head(1).assign(age=22, births=0, exposure=0)
    file = write(tmp_path / "c.csv", pd.concat([cells, totals, empty]))
    assert account_of(tabulated(file, filter={"place": "urban"}, years="2001")) == {
        "rows of cells": {
            "read": 33,
            "used": 6,
            "not kept by --filter place=urban": 16,
            "totals over education": 4,
            "no exposure and no births": 1,
            "not wholly within --years": 6,
        }
    }


def test_every_spell_is_accounted_for(tmp_path):
    (tmp_path / "w.csv").write_text(PLAIN.format("land", "X", "Y"))
    spells = [
        ["id", "start", "job", "kind"],
        *([woman, "1990-01", job, kind] for woman, job, kind in ("ax1", "ay2", "bx1")),
    ]
    options = {"spells": write(tmp_path / "s.csv", spells), "filter": {"land": "X", "kind": 1}}
    assert account_of(tabulated(tmp_path / "w.csv", factors="job", **options))["spells"] == {
        "read": 3,
        "used": 1,
        "of women who are left out": 1,
        "not kept by --filter kind=1": 1,
    }


@pytest.mark.parametrize(
    ("form", "name", "values", "look"),
    [
        *((PLAIN, name, (1, 2), "a weight") for name in ("PERSWGT", "wt", "wgt_2019", "peso")),
        (PLAIN, "Gender", (1, 2), "a sex"),
        (PLAIN, "resp", ("M", "F"), "a sex"),
        (CELLS, "sex", ("male", "female"), "a sex"),
        (LONG, "pregout", (1, 2), "an outcome"),
        (LONG, "q12", ("live birth", "stillbirth"), "an outcome"),
        (LONG, "babies", (2, 3), "the number of babies"),
    ],
)
def test_a_column_that_could_change_the_rates_is_a_doubt_until_it_is_set_aside(
    form, name, values, look, tmp_path
):
    (file := tmp_path / "f.csv").write_text(form.format(name, *values))
    with pytest.raises(tempo_sql.InputError, match=f"{name} has no role, but looks like {look}"):
        tabulated(file)
    assert tabulated(file, column={name: "ignore"}).tables["cells"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("sex", "ff"),
        ("pweight", "11"),
        ("weight_kg", "56"),
        ("head", "mf"),
        ("wave", "12"),
        ("result", "12"),
    ],
)
def test_a_column_that_could_not_is_none(name, values, tmp_path):
    (file := tmp_path / "f.csv").write_text(PLAIN.format(name, *values))
    assert f"not used: {name}." in "".join(tabulated(file).notes)


def test_a_variables_label_raises_a_doubt_too(tmp_path):
    women = pd.DataFrame(
        {"born": 900, "interview": 1300, "birth_1": 1200, "birth_2": 1250, "x9": [1, 2]}
    )
    pyreadstat.write_dta(women, tmp_path / "w.dta", column_labels={"x9": "Final sampling weight"})
    with pytest.raises(tempo_sql.InputError, match="--column x9=weight"):
        tabulated(tmp_path / "w.dta")


@pytest.mark.parametrize(
    ("form", "options", "message"),
    [
        (PLAIN, {"max_parity": 3}, "--max-parity has no effect"),
        (PLAIN, {"missing": 9998}, "--missing '9998' has no effect"),
        (PLAIN, {"date_order": "dmy"}, "--date-order has no effect"),
        (PLAIN, {"interview": "2006-01"}, "--interview has no effect"),
        (PLAIN, {"sheet": "a"}, "--sheet has no effect"),
        (PLAIN, {"column": {"x": "exposure"}}, "--column x=exposure has no effect"),
        (PLAIN, {"column": {"x": "start"}}, "--column x=start has no effect"),
        (PLAIN, {"column": {"x*": "ignore", "x": "weight"}}, "an earlier --column takes"),
        (PLAIN, {"column": {"x": "births"}}, "names 1 columns, but 2 hold births"),
        (PLAIN, {"hazards": 1, "knots": {"duration": "2"}}, "--knots has no effect"),
        (PLAIN, {"filter": {"y": "1"}}, "no column for 'y'"),
        (CELLS, {"column": {"x": "weight"}}, "--column x=weight has no effect"),
        (CELLS, {"calendar": "nepali"}, "--calendar is for birth histories"),
        (CELLS, {"robust": True}, "--robust has no effect"),
    ],
)
def test_an_option_that_has_no_effect_is_an_error(form, options, message, tmp_path):
    (file := tmp_path / "f.csv").write_text(form.format("x", 1, 2))
    with pytest.raises(tempo_sql.InputError, match=message):
        tabulated(file, **options)
