"""Each `standardize` of cases.toml gives its right answer, by itself or with the option it asks for."""

import re
import tomllib

import pandas as pd
import pyreadstat
import pytest

import tempo_sql
from tempo_sql.config.analysis_options import PATH_OPTIONS, AnalysisOptions
from tempo_sql.config.options import option_types
from tests.faults.running import FOLDER, parsed_options
from tests.surveys import analysed, direct_tfr

ALL = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))
CASES = {name: case for name, case in ALL.items() if case.get("run", "").startswith("standardize")}
# What the refusal must advise, and the flags that settle it.
REFUSED = {
    "survey-men": ("--filter sex=VALUE .* female, male", "--filter sex=female"),
    "survey-undated-births": ("81 more rows.* --missing 9998", "--missing 9998"),
}
# What is found by itself can be stated too.
STATED = {
    "survey-nepali-calendar": "--calendar nepali",
    "survey-ethiopian-calendar": "--calendar ethiopian",
    "survey-weight-passed-over": "--column wmweight=weight",
    "survey-labelled-missing-code": "--missing 8888",
    "survey-year-and-month-apart": "--column BORN_M=born_month --column MONTH_S=interview_month "
    "--column 'KID_M*=child_birth_month'",
    **{name: flags for name, (_, flags) in REFUSED.items()},
}


def _entry(command):
    given = parsed_options(command)
    entry = {name: given[name] for name in ("path", *option_types(AnalysisOptions)) if given[name]}
    return entry | {name: FOLDER / entry[name] for name in ("path", *PATH_OPTIONS) if name in entry}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    commands = {name: case["run"] for name, case in CASES.items()}
    commands |= {f"{name} stated": f"{commands[name]} {flags}" for name, flags in STATED.items()}
    result = analysed(folder, {name: _entry(command) for name, command in commands.items()})
    with tempo_sql.connect(folder) as connection:
        yield connection, result.failures


def _answer(connection, sql, analysis):
    """As if the warehouse held this analysis alone."""
    (table,) = connection.get_table_names(sql)
    alone = f"with {table} as (from main.{table} where analysis = ?) {sql}"
    return [cell for row in connection.execute(alone, [analysis]).fetchall() for cell in row]


@pytest.mark.parametrize("name", CASES)
def test_standardize(name, built):
    (connection, failures), case = built, CASES[name]
    right = pytest.approx(case["right"], abs=case.get("within", 1e-6))
    if name in REFUSED:
        assert case["may_refuse"]
        assert re.search(REFUSED[name][0], failures[f"analysis {name}"])
    else:
        assert _answer(connection, case["sql"], name) == right, failures
    if case.get("may_refuse") and name != "survey-undated-births":
        assert _answer(connection, case["sql"], f"{name} stated") == right, failures


def test_births_with_no_date_are_left_out_only_on_request_and_with_a_warning(built):
    """Their dates are not in the file, so no reading can give the TFR of all births."""
    connection, name = built[0], "survey-undated-births stated"
    births = pyreadstat.read_sav(FOLDER / "surveys/births_undated.sav")[0].dropna()
    expected = direct_tfr(pd.read_csv(FOLDER / "surveys/women.csv"), births)
    tfr = _answer(connection, "select tfr_crude from standardized_tfr", name)
    assert tfr == pytest.approx([expected])
    account = "select number from analysis_accounts where reason = 'no date'"
    assert _answer(connection, account, name) == [82]
    assert "Warning: 82 births" in _answer(connection, "select notes from analyses", name)[0]
