"""Rows that are solved together get what each would get alone."""

import numpy as np
import pyarrow as pa
import pytest

from tempo_sql.solvers import blocks
from tempo_sql.solvers.cohort_shift import ESTIMATORS
from tempo_sql.udfs import UDFS

COHORTS = np.arange(1920.0, 2020)


def cells(random):
    """Of several lengths, ages and sizes, so that some converge late or never; some have gaps."""
    years, ages = np.meshgrid(
        1980.0 + np.arange(random.choice([3, 12, 12, 12, 25])),
        np.arange(random.choice([15.0, 15.0, 18.0]), 50),
        indexing="ij",
    )
    women = random.choice([100, 100_000])
    rates = random.poisson(women * 0.1 * np.exp(-(((ages - years / 10 + 172) / 8) ** 2))) / women
    is_kept = (years != random.choice([0, 0, 1985])) & (random.random(ages.shape) < 46 / ages)
    return years[is_kept], ages[is_kept], rates[is_kept]


def yearly(random, *means):
    years = np.unique(cells(random)[0])
    return years, *(mean * random.lognormal(0, 0.01, len(years)) for mean in means)


ARGUMENTS = {
    "cohort_shift": lambda r: (*cells(r), r.choice(ESTIMATORS)),
    "cohort_shift_variances": lambda r: (*(c := cells(r)), c[2] / 1000, "iterated_mean"),
    "retimed_cohort_shift": lambda r: (*cells(r), *yearly(r, 1.5, 28), 15, 49, "iterated_mean"),
    "schoen_changes": cells,
    "kohler_philipov": lambda r: (*yearly(r, 28, 30, 50), r.choice([1, 5])),
    "smooth_by_precision": lambda r: (*yearly(r, 28, r.choice([0, 100])), "mean_age"),
}


@pytest.mark.parametrize("cells_per_block", [2_000, blocks._CELLS_PER_BLOCK])
@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_rows_result_does_not_depend_on_its_batch(name, cells_per_block, monkeypatch):
    monkeypatch.setattr(blocks, "_CELLS_PER_BLOCK", cells_per_block)
    random, function = np.random.default_rng(0), UDFS[name]
    rows = [ARGUMENTS[name](random) for _ in range(40)]
    rows[7] = (None, *rows[7][1:])
    columns = list(map(pa.array, zip(*rows, strict=True), function.parameters))
    together = function.on_columns(*columns).to_pylist()
    alone = [function.on_columns(*(c[at : at + 1] for c in columns))[0].as_py() for at in range(40)]
    assert together == alone
    assert together[7] is None
    assert len(set(map(str, together))) > 20
