"""Where one relative risk does not fit all ages, the groups' own rates give the effect of the mix."""

import numpy as np
import pandas as pd
import pytest

from tempo_sql.simulation.surveys import simulate_survey
from tests.helpers import run
from tests.real_data import real
from tests.surveys import analysed, drawn, expected_cells, frame, results, write

AGES = range(15, 50, 5)
FITTING = expected_cells(years=[2000, 2001, 2002], ages=AGES).assign(age_width=5)
FITTING = FITTING.eval("exposure = 100 * exposure").eval("births = 20 * births")
# The highly educated have their children later.
LATE = FITTING.assign(
    births=FITTING.births * np.where(FITTING.education == "high", (FITTING.age / 27) ** 2, 1)
)
HOLE = "year == 2002 and age == 45 and education == 'middle' and place == 'rural'"


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own_rates")
    options = {"factors": "education,place", "baseline": {"education": "low", "place": "urban"}}
    women = simulate_survey(3000, seed=5).women.to_pandas().eval("weight = 4000 * (1 + id % 5)")
    thin = FITTING.copy()
    thin.loc[thin.eval(HOLE), ["births", "exposure"]] = 1, 0.5
    analyses = {
        "fitting": {"path": write(folder / "f.csv", drawn(FITTING)), **options},
        "hole": {"path": write(folder / "h.csv", FITTING.query(f"not ({HOLE})")), **options},
        "thin": {"path": write(folder / "t.csv", thin), **options},
        "late": {"path": write(folder / "l.csv", LATE), **options},
        "one year": {"path": folder / "l.csv", "years": "2001", "factors": "education"},
        "profiles": {"path": folder / "l.csv", "interactions": "age:education", **options},
        "weighted": {"path": write(folder / "w.csv", women), "factors": "birthplace"},
        # Without the spells, the years at school pass for an age profile of the educated.
        "students": {"path": folder / "w.csv", "factors": "education", "age_width": 5},
    }
    assert not analysed(folder, analyses).failures
    return folder


def at_shares(cells, shares):
    """Direct standardization, by year."""
    return (5 * shares * cells.births / cells.exposure).groupby(cells.year).sum().to_list()


def at_mix_of_2000(cells):
    first = cells.query("year == 2000")
    first = first.assign(share=first.exposure / first.groupby("age").exposure.transform("sum"))
    keys = ["age", "education", "place"]
    return at_shares(cells, cells.merge(first[[*keys, "share"]], on=keys, how="left").share)


def test_only_the_factor_that_does_not_fit_is_named(fitted):
    analyses = frame("from analyses", fitted).set_index("analysis")
    assert analyses.misfit_factor.dropna().to_dict() == dict.fromkeys(
        ["late", "one year", "students"], "education"
    )
    assert "does not fit all ages for education, so" in analyses.notes["late"]
    assert "--robust" not in "".join(analyses.notes)


@pytest.mark.parametrize(("name", "cells"), [("late", LATE), ("profiles", LATE), ("hole", FITTING)])
def test_the_mix_of_a_year_takes_own_rates_and_the_models_in_a_hole(fitted, name, cells):
    held = frame("from tfr_for_mix_of_year(?, 2000)", fitted, name)
    assert list(held.tfr) == pytest.approx(at_mix_of_2000(cells))


def test_a_birth_among_a_handful_of_women_does_not_swamp_the_mix(fitted):
    held = frame("from tfr_for_mix_of_year('thin', 2000)", fitted)
    assert list(held.tfr) == pytest.approx(at_mix_of_2000(FITTING), abs=0.001)


def test_a_chosen_mix_and_the_baseline_take_own_rates(fitted):
    mix = [{"factor": "education", "level": level, "share": 1} for level in ("low", "high")]
    shares = LATE.eval("place == 'urban' and education != 'middle'") / 2
    mixed = frame(f"from tfr_for_mix('late', {mix})", fitted)
    assert list(mixed.tfr) == pytest.approx(at_shares(LATE, shares))
    variances = ((5 * shares / LATE.exposure) ** 2 * LATE.births).groupby(LATE.year).sum()
    errors = mixed.tfr * np.log(mixed.tfr_upper / mixed.tfr) / 1.959964
    assert list(errors) == pytest.approx(list(variances**0.5))

    own = at_shares(LATE, LATE.eval("place == 'urban' and education == 'low'"))
    years = results("standardized_tfr", fitted, "late")
    same = frame("from tfr_for_other_baseline('late', map {})", fitted)
    assert list(years.tfr_baseline_observed) == pytest.approx(own)
    assert list(same.tfr) == pytest.approx(own)
    assert list(same.tfr_model) == pytest.approx(list(years.tfr_standardized))


def test_zurich_by_citizenship(tmp_path):
    """The expected figures are direct sums of the city's own rates."""
    names = ["year", "origin", "age", "births", "exposure", "rate"]
    cells = pd.read_csv(real("groups/zurich_by_citizenship.csv"), sep=";", header=0, names=names)
    file = write(tmp_path / "zh.csv", cells.drop(columns="rate"))
    printed = run("standardize", file, "--factors", "origin").stdout
    assert "One relative risk does not fit all ages for origin" in printed
    assert ["2024", "origin", "Schweizerinnen", "0.963", "0.837"] in map(
        str.split, printed.splitlines()
    )
    assert "--robust" not in printed
    held = frame("from tfr_for_mix_of_year('zh', 1990)").set_index("year").tfr
    assert [held[1990], held[2024]] == pytest.approx([1.0674, 1.0203], abs=5e-5)
