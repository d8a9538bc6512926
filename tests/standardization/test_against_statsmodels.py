"""Estimates and standard errors, against a Poisson GLM with a dense design matrix."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import tempo_sql
from tempo_sql.simulation.surveys import simulate_survey
from tests.surveys import BASELINE, drawn, expected_cells, frame, write

Z = 1.959963984540054
KNOTS = {"age": [20, 25, 32], "duration": [1, 2.5, 5], "age_at_last_birth": [24], "year": [1990]}


def glm(design, rows, **options):
    model = sm.GLM(rows.births, design.astype(float), sm.families.Poisson(), exposure=rows.exposure)
    return model.fit(tol=1e-12, **options)


def by_age_and_year(rows):
    return pd.get_dummies(rows.year.astype(str) + "/" + rows.age.astype(str))


def assert_same_risks(risks, fit):
    estimated = risks[~risks.is_baseline].set_index("level")
    assert len(estimated) > 1
    np.testing.assert_allclose(
        np.log(estimated.relative_risk), fit.params[estimated.index], atol=1e-7
    )
    np.testing.assert_allclose(estimated.standard_error, fit.bse[estimated.index], rtol=1e-6)
    limits = np.log(estimated[["relative_risk_lower", "relative_risk_upper"]])
    np.testing.assert_allclose(limits, fit.conf_int().loc[estimated.index], atol=1e-5)


def tfr_with_error(fit, year, risk=()):
    """By the delta method, for five-year age groups and the group with the terms in `risk`."""
    rates = 5 * np.exp(fit.params.filter(like=f"{year}/") + fit.params[list(risk)].sum())
    slopes = pd.concat([rates / rates.sum(), pd.Series(1.0, list(risk))])
    return rates.sum(), np.sqrt(slopes @ fit.cov_params().loc[slopes.index, slopes.index] @ slopes)


def test_cells_with_an_interaction(tmp_path):
    cells = expected_cells(years=range(2000, 2003), ages=range(15, 50, 5), together=1.4)
    cells = drawn(cells.assign(births=cells.births * 3, exposure=cells.exposure * 15))
    tempo_sql.standardize(
        write(tmp_path / "c.csv", cells),
        factors="education,place",
        baseline=BASELINE,
        interactions="education:place",
    )
    design = by_age_and_year(cells).assign(rural=cells.place == "rural")
    for level in ("middle", "high"):
        design[level] = cells.education == level
        design[f"{level} × rural"] = design[level] & design.rural
    fit = glm(design, cells)
    assert_same_risks(frame("from relative_risks"), fit)
    assert tuple(
        frame("select deviance, degrees_of_freedom from analyses").iloc[0]
    ) == pytest.approx((fit.deviance, fit.df_resid))
    own = "select year, tfr_standardized, tfr_standardized_upper from standardized_tfr"
    other = """select year, tfr, tfr_upper
        from tfr_for_other_baseline('c', map {'education': 'high', 'place': 'rural'})"""
    for sql, risk in ((own, ()), (other, ("high", "rural", "high × rural"))):
        for year, tfr, upper in frame(sql).itertuples(index=False):
            assert (tfr, np.log(upper / tfr) / Z) == pytest.approx(tfr_with_error(fit, year, risk))


@pytest.fixture(scope="module")
def women():
    women = simulate_survey(700, seed=3).women.to_pandas()
    random = np.random.default_rng(4)
    return women.assign(
        weight=random.uniform(0.4, 2.5, len(women)), cluster=random.integers(0, 45, len(women))
    )


@pytest.fixture(scope="module")
def months(women):
    """One row for each month of each life: the slow way to split histories."""
    rows = []
    for woman in women.itertuples():
        births = [int(m) for m in women.filter(like="birth_").loc[woman.Index].dropna()]
        for month in range(woman.born + 180, min(woman.born + 480, woman.interview)):
            earlier = [birth for birth in births if birth < month]
            last = earlier[-1] if earlier else np.nan
            rows.append((woman.id, month, len(earlier), last, births.count(month)))
    rows = pd.DataFrame(rows, columns=["id", "month", "parity", "last", "births"]).merge(women)
    rows = rows.assign(
        year=1900 + (rows.month - 1) // 12, age=(rows.month - rows.born) // 12, exposure=1 / 12
    )
    return rows.query("1975 <= year <= 2004")


def summed(rows, keys):
    return rows.groupby(keys, as_index=False)[["births", "exposure"]].sum()


def level_columns(rows):
    return {level: rows.education == level for level in ("middle", "high")} | {
        "rural": rows.birthplace == "rural"
    }


@pytest.fixture(scope="module", params=["poisson", "cluster"])
def fitted(request, women, months, tmp_path_factory):
    """The warehouse, the months as the model weights them, and how to fit a GLM alike."""
    folder = tmp_path_factory.mktemp(request.param)
    is_robust = request.param == "cluster"
    women.drop(columns=[] if is_robust else ["weight", "cluster"]).to_parquet(
        folder / "women.parquet"
    )
    tempo_sql.standardize(
        folder / "women.parquet", warehouse=folder, factors="education,birthplace,parity", max_parity=2,
        baseline={"education": "low", "birthplace": "urban"}, ages="15-39", years="1975-2004",
        age_width=5, period_width=15, hazards=2, knots=KNOTS,
    )  # fmt: skip
    if not is_robust:
        return folder, months.assign(cluster=0), glm

    def robust(design, rows):
        # G / (G − 1), as survey programs have it, in place of statsmodels' own correction.
        details = {"groups": rows.cluster, "use_correction": False, "scaling_factor": 45 / 44}
        return glm(design, rows, cov_type="cluster", cov_kwds=details)

    return (
        folder,
        months.assign(births=months.births * months.weight, exposure=months.weight / 12),
        robust,
    )


def test_histories_with_parity(fitted):
    folder, months, fit_glm = fitted
    rows = months.assign(
        year=1975 + (months.year - 1975) // 15 * 15,
        age=months.age // 5,
        parity=months.parity.clip(0, 2),
    )
    rows = summed(rows, ["cluster", "year", "age", "parity", "education", "birthplace"])
    design = by_age_and_year(rows).assign(
        **level_columns(rows), **{"1": rows.parity == 1, "2+": rows.parity == 2}
    )
    fit = fit_glm(design, rows)
    assert_same_risks(frame("from relative_risks", folder), fit)
    years = frame("from standardized_tfr", folder)
    assert list(years.year) == [1975, 1990]
    for year in years.itertuples():
        ours = (year.tfr_standardized, year.tfr_standardized_se / year.tfr_standardized)
        assert ours == pytest.approx(tfr_with_error(fit, year.year))


def hinges(clock, points):
    """Another basis than the solver's for the same splines."""
    points = np.asarray(points)
    return {f"{clock} {knot}": np.maximum(points - knot, 0) for knot in KNOTS[clock]} | {
        clock: points - KNOTS[clock][0]
    }


@pytest.mark.parametrize("order", [1, 2])
def test_spline_hazards(fitted, order):
    folder, months, fit_glm = fitted
    rows = months[months.parity == order - 1]
    since = rows.month - rows["last"] - 1
    rows = rows.assign(
        year=rows.year + 0.5,
        age=rows.age + 0.5,
        duration=np.where(since < 36, since // 3 / 4 + 0.125, since // 12 + 0.5),
        age_at_last_birth=(rows["last"] - rows.born) // 12 + 0.5,
    )
    clocks = ["year", "age"] if order == 1 else ["year", "duration", "age_at_last_birth"]
    rows = summed(rows, ["cluster", *clocks, "education", "birthplace"])

    def splines(points):
        return pd.DataFrame(
            {name: x for clock in clocks for name, x in hinges(clock, points[clock]).items()}
        )

    fit = fit_glm(splines(rows).assign(level=1, **level_columns(rows)), rows)
    assert_same_risks(frame(f"from hazard_risks where birth_order = {order}", folder), fit)

    curves = frame(f"from hazard_curves where birth_order = {order}", folder)
    assert set(curves.clock) == set(clocks)
    assert set(curves.query("is_knot and clock == 'year'").point) == {1975.5, 1990, 2004.5}
    references = {
        c: np.full(len(curves), curves[curves.clock == c].reference_point.iloc[0]) for c in clocks
    }
    at_points = splines(
        {c: np.where(curves.clock == c, curves.point, references[c]) for c in clocks}
    )
    for name, design in (
        ("hazard", at_points.assign(level=1)),
        ("relative_risk", at_points - splines(references)),
    ):
        errors = np.sqrt(
            ((design @ fit.cov_params().loc[design.columns, design.columns]) * design).sum(axis=1)
        )
        np.testing.assert_allclose(
            np.log(curves[name]), design @ fit.params[design.columns], atol=1e-6
        )
        margins = np.log(curves[f"{name}_upper"] / curves[name]).fillna(0)
        np.testing.assert_allclose(margins, Z * errors, atol=1e-6)


def test_hazards_from_cells(months, tmp_path):
    rows = summed(
        months.assign(parity=months.parity.clip(0, 2)),
        ["year", "age", "parity", "education", "birthplace"],
    )
    file = write(tmp_path / "c.csv", rows.replace({"parity": {2: "2+"}}))
    baseline = {"education": "low", "birthplace": "urban"}
    result = tempo_sql.standardize(
        file, factors=list(baseline), baseline=baseline, hazards=3, knots=KNOTS
    )
    assert "no births of order 3" in result.notes[-1]
    rows = rows.query("parity == 1").reset_index()
    design = pd.DataFrame(hinges("age", rows.age + 0.5) | hinges("year", rows.year + 0.5))
    fit = glm(design.assign(level=1, **level_columns(rows)), rows)
    assert_same_risks(frame("from hazard_risks where birth_order = 2"), fit)
