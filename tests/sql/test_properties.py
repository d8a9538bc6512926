"""What must hold for any series, tried on seeded random ones."""

import dataclasses

import numpy as np
import pytest

import tempo_sql
from tempo_sql.models.model import SERIES, SOURCE
from tempo_sql.models.plan import current_plan
from tempo_sql.store import batches, derived
from tests.helpers import rows
from tests.sql.loading import load_facts

SEEDS = range(4)
SCALE = 0.6


def random_series(seed):
    random = np.random.default_rng(seed)
    return tempo_sql.simulate(
        range(1950, 1950 + random.integers(30, 60)),
        baseline=[
            tempo_sql.gamma_baseline(mean + random.uniform(0, 2), 4, share)
            for mean, share in ((24, 0.85), (28, 0.6), (32, 0.2))
        ],
        period_shift=tempo_sql.smooth_rise(1960, 1990, random.uniform(-1, 2)),
        cohort_shift=tempo_sql.smooth_rise(1940, 1970, random.uniform(-1, 2)),
        seed=seed,
    )


def facts():
    for seed in SEEDS:
        series = random_series(seed)
        yield series.facts(f"plain {seed}")
        yield dataclasses.replace(series, rates=series.rates * SCALE).facts(f"scaled {seed}")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("columns", "table", "factor"),
    [
        (
            "tfr, tfr_bf, tfr_bf_all_orders, tfr_dagger, tfr_kp, desired_family_size",
            "period_indicators",
            SCALE,
        ),
        ("mac, sd_age, momentum_cohort_shift", "period_indicators", 1),
        ("tfr_dagger", "cohort_shift_tfr", SCALE),
        ("s, pivot_age, level_factor", "timing_changes", 1),
    ],
)
def test_scaling_the_rates_scales_every_tfr_and_no_age(built, seed, columns, table, factor):
    plain, scaled = (
        np.array(
            rows(f"select {columns} from {table} where population = '{kind} {seed}'", built), float
        )
        for kind in ("plain", "scaled")
    )
    assert np.isfinite(plain).any(axis=0).all()
    np.testing.assert_allclose(scaled, plain * factor, rtol=1e-7, atol=1e-10)


def assert_same_results(first, second, where="true"):
    with tempo_sql.connect(first) as one, tempo_sql.connect(second) as other:
        for model in (model for model in current_plan().results if model.scope in (SERIES, SOURCE)):
            query = f"from {model.name} where {where} order by {', '.join(model.key) or 'all'}"
            expected, found = (c.sql(query).to_arrow_table() for c in (one, other))
            for name in expected.column_names:
                if expected[name].type == "double":
                    np.testing.assert_allclose(found[name], expected[name], atol=1e-9, err_msg=name)
                else:
                    assert found[name].equals(expected[name]), (model.name, name)


def test_row_order_and_other_series_change_nothing(built, warehouse):
    table = random_series(0).facts("plain 0")
    load_facts(warehouse, [table.take(np.random.default_rng(0).permutation(len(table)))])
    assert_same_results(built, warehouse, "population = 'plain 0'")


def test_skipping_a_model_for_what_it_requires_equals_running_it(built, warehouse, monkeypatch):
    monkeypatch.setattr(batches.Batch, "_is_skipped", lambda *_: False)
    load_facts(warehouse, facts())
    assert_same_results(built, warehouse)


def test_computing_in_batches_and_only_what_changed_equals_a_full_rebuild(
    built, warehouse, monkeypatch
):
    monkeypatch.setattr(derived, "_FACTS_PER_BATCH", 15_000)
    for limit in ("_FEW_FACTS", "FEWEST_FACTS", "_MANY_FACTS"):  # so they run as large ones do
        monkeypatch.setattr(batches, limit, 1)
    tables = list(facts())
    load_facts(warehouse, [*tables[:-2], tables[-1].slice(0, 440)])
    load_facts(warehouse, tables)
    assert_same_results(built, warehouse)
