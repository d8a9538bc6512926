"""Age profiles by parity, and limits for overdispersed cells, against statsmodels and a known truth."""

import duckdb
import numpy as np
import pandas as pd
import pytest

import tempo_sql
from tempo_sql.simulation.surveys import simulate_survey
from tests.standardization.test_against_statsmodels import (
    Z,
    assert_same_risks,
    by_age_and_year,
    glm,
)
from tests.surveys import (
    BASELINE,
    EDUCATION,
    analysed,
    expected_cells,
    frame,
    results,
    tabulated,
    write,
)

AGES = range(15, 50, 5)
PROFILES = {"0": (24, 2.0), "1": (29, 3.0), "2+": (33, 0.7)}  # the peak, and the TFR


def cells_by_parity():
    """Expected counts. No woman under 20 has two children."""
    rows = expected_cells(years=[2000, 2001], ages=AGES).query("place == 'urban'")
    parts = []
    for number, (parity, (peak, tfr)) in enumerate(PROFILES.items()):
        own = rows[rows.age >= 20] if parity == "2+" else rows
        shape = np.exp(-(((own.age - peak) / 9) ** 2))
        rates = tfr * shape / shape.groupby([own.year, own.education]).transform("sum") / 5
        exposure = 20 * np.roll(own.exposure, number)
        births = rates * own.education.map(EDUCATION) * exposure
        parts.append(own.assign(parity=parity, births=births, exposure=exposure, age_width=5))
    return pd.concat(parts, ignore_index=True)


EXPECTED = cells_by_parity()
DRAWN = EXPECTED.assign(births=np.random.default_rng(1).poisson(EXPECTED.births))
SCATTERED = expected_cells(years=[2000, 2001], ages=AGES).eval("exposure = 500 * exposure")
SCATTERED["births"] = np.random.default_rng(2).negative_binomial(SCATTERED.births * 100 / 8, 1 / 9)


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estimation")
    by_parity = {
        "factors": "parity,education",
        "baseline": {"education": "low"},
        "interactions": "age:parity",
    }
    women = simulate_survey(1500, seed=5).women.to_pandas()
    histories = {
        "path": write(folder / "w.csv", women.eval("weight = 1 + id % 3")),
        "factors": "parity",
        "max_parity": 2,
        "window": 120,
        "age_width": 5,
    }
    scattered = {"factors": "education,place", "baseline": BASELINE}
    scattered["path"] = write(folder / "s.csv", SCATTERED.assign(age_width=5))
    analyses = {
        "expected": {"path": write(folder / "e.csv", EXPECTED), **by_parity},
        "drawn": {"path": write(folder / "d.csv", DRAWN), **by_parity},
        "histories": {**histories, "interactions": "parity:age", "hazards": 1},
        "poisson": scattered,
        "robust": {**scattered, "robust": True},
    }
    assert not analysed(folder, analyses).failures
    return folder


def test_each_paritys_tfr_and_the_other_risks_come_back(fitted):
    groups = results("group_tfr", fitted, "expected").query("year == 2001").set_index("level")
    truth = {parity: tfr for parity, (_, tfr) in PROFILES.items()}
    truth |= {level: 2 * risk for level, risk in EDUCATION.items()}
    assert groups.tfr_standardized.to_dict() == pytest.approx(truth)
    assert groups.note["2+"].endswith("from 20 to 49.")
    assert list(results("standardized_tfr", fitted, "expected").tfr_standardized) == pytest.approx(
        [2, 2]
    )
    assert set(results("relative_risks", fitted, "expected").factor) == {"education"}
    rates = results("standardized_rates_by_level", fitted, "expected").query("year == 2000")
    peaks = rates.loc[rates.groupby("level").rate_standardized.idxmax()]
    assert list(peaks.age) == [25, 30, 35]


def test_the_limits_of_each_levels_tfr_are_those_of_a_glm(fitted):
    design = pd.get_dummies(
        DRAWN.parity + "/" + DRAWN.year.astype(str) + "/" + DRAWN.age.astype(str)
    )
    fit = glm(
        design.assign(middle=DRAWN.education == "middle", high=DRAWN.education == "high"), DRAWN
    )
    assert_same_risks(results("relative_risks", fitted, "drawn"), fit)
    groups = results("group_tfr", fitted, "drawn")
    assert len(groups) == 12
    for group in groups.itertuples():
        parity = group.level if group.factor == "parity" else "0"
        risk = [group.level] if group.level in ("middle", "high") else []
        rates = 5 * np.exp(
            fit.params.filter(like=f"{parity}/{group.year}") + fit.params[risk].sum()
        )
        slopes = pd.concat([rates / rates.sum(), pd.Series(1.0, risk)])
        error = np.sqrt(slopes @ fit.cov_params().loc[slopes.index, slopes.index] @ slopes)
        ours = group.tfr_standardized_lower, group.tfr_standardized, group.tfr_standardized_upper
        assert ours == pytest.approx(rates.sum() * np.exp(Z * error * np.array([-1, 0, 1])))


def test_with_no_other_factor_a_profile_is_the_levels_own_rates_with_their_robust_limits(fitted):
    groups = results("group_tfr", fitted, "histories")
    assert list(groups.tfr_standardized) == pytest.approx(list(groups.tfr_observed_ages))
    whole = groups.dropna(subset="tfr")
    assert len(whole) > 1
    assert list(whole.tfr_standardized_upper) == pytest.approx(list(whole.tfr_upper))


def test_no_single_risk_stands_for_a_profile(fitted):
    high = frame("from tfr_for_other_baseline('expected', map {'education': 'high'})", fitted)
    assert list(high.tfr) == pytest.approx([2 * 0.73] * 2)
    with pytest.raises(duckdb.Error, match="age profile"):
        frame("from tfr_for_other_baseline('expected', map {'parity': '1'})", fitted)
    with pytest.raises(tempo_sql.InputError, match="a second factor interact with age"):
        tabulated(fitted / "e.csv", factors="parity,education", interactions="age:parity:education")


def test_overdispersed_cells_get_quasi_poisson_limits_or_a_warning(fitted):
    levels = {level: SCATTERED.education == level for level in ("middle", "high")}
    design = by_age_and_year(SCATTERED).assign(**levels, rural=SCATTERED.place == "rural")
    fit = glm(design, SCATTERED, scale="X2")
    assert fit.scale == pytest.approx(9, rel=0.35)
    assert_same_risks(results("relative_risks", fitted, "robust"), fit)
    poisson, robust = (results("standardized_tfr", fitted, name) for name in ("poisson", "robust"))
    for error in ("tfr_crude_se", "tfr_standardized_se"):
        assert list(robust[error]) == pytest.approx(list(poisson[error] * fit.scale**0.5))
    notes = frame("from analyses", fitted).set_index("analysis").notes
    assert f"vary {fit.scale:.1f} times" in notes["poisson"]
    assert "Warning" not in notes["robust"] + notes["drawn"]
