"""Each case is a source of its own in one warehouse, so that a single refresh judges them all."""

import re

import pytest

import tempo_sql
from tests.helpers import loaded_together, rows
from tests.store.deliveries import (
    NEW,
    SETTLED,
    copied,
    counts,
    dropped,
    months,
    rates,
    save,
    scaled,
    shifted,
    swapped,
    unchanged,
    with_year_before,
)

RATES, COUNTS, MONTHS = rates(), counts(), months()
VILLAGE = {"women": 30}  # about 50 births a year
ONLY_BIRTHS = COUNTS.assign(exposure=COUNTS.exposure.where(COUNTS.year < NEW))

# The table, which is stored without its last year; what befalls it; and the audit that must fail.
SPOILT = {
    "rates, nine months": (RATES, scaled("rate", 0.75, NEW), "new_year"),
    "rates, a year older": (RATES, shifted("rate", NEW), "new_year"),
    "rates, an age zero": (RATES, scaled("rate", 0, NEW, "age == 30"), "new_year"),
    "rates, cut": (RATES, dropped(NEW, "age > 33"), "lost_ages"),
    "rates, copied": (RATES, copied("rate", NEW), "copied"),
    "rates, swapped": (RATES, swapped("population", "A", "B", NEW), "swapped"),
    "rates, year mistyped": (RATES, lambda t: t.replace({"year": {NEW: 2093}}), "misdated"),
    "rates, century mistyped": (RATES, lambda t: t.replace({"year": {NEW: 1923}}), "misdated"),
    "rates, cut late": (RATES, dropped(NEW, "age > 44"), "lost_ages"),
    "rates, zeros before": (RATES, with_year_before(0), "new_year"),
    "rates, all raised": (RATES, lambda t: t.assign(rate=t.rate * 1.08), "revised_together"),
    "rates, eleven months": (RATES, scaled("rate", 11 / 12, NEW), "short_year"),
    "rates, three weeks short": (RATES, scaled("rate", 49 / 52, NEW), "short_year"),
    "births, eleven months": (ONLY_BIRTHS, scaled("births", 11 / 12, NEW), "short_year"),
    "rates, two old years lower": (
        RATES,
        lambda t: scaled("rate", 0.91, SETTLED)(scaled("rate", 0.91, SETTLED + 1)(t)),
        "revised_together",
    ),
    "rates, old year raised": (RATES, scaled("rate", 1.15, SETTLED), "revised"),
    "rates, old year older": (RATES, shifted("rate", SETTLED), "revised"),
    "rates, old year swapped": (RATES, swapped("population", "A", "B", SETTLED), "copied"),
    "rates, old year gone": (RATES, dropped(SETTLED), "lost_years"),
    "births in hundreds": (COUNTS, scaled("births", 0.01, NEW), "new_year"),
    "births, copied": (COUNTS, copied("births", NEW), "copied"),
    "births, orders swapped": (COUNTS, swapped("birth_order", "1", "2+", NEW), "new_year"),
    "births, an order gone": (COUNTS, dropped(NEW, "birth_order == '2+'"), "lost_orders"),
    "births before their women": (ONLY_BIRTHS, scaled("births", 2, NEW), "new_year"),
    "women, a tenth more": (COUNTS, scaled("exposure", 1.1, NEW), "new_year"),
    "women, old year older": (COUNTS, shifted("exposure", SETTLED), "shifted_women"),
    "both sexes": (COUNTS, scaled(["births", "exposure"], 2, SETTLED), "revised"),
    "village, zeros": (rates(**VILLAGE), scaled("rate", 0, NEW), "new_year"),
    "village, old year doubled": (counts(**VILLAGE), scaled("births", 2, SETTLED), "revised"),
    "month doubled": (MONTHS, scaled("births", 2, NEW, "month == 12"), "monthly_births"),
    "months, year mistyped": (MONTHS, lambda t: t.replace({"year": {NEW: 2093}}), "misdated"),
    "months low": (MONTHS, scaled("births", 0.7, NEW), "monthly_births"),
    "months copied": (MONTHS, copied("births", NEW), "copied_months"),
    "months, old year late": (MONTHS, shifted("births", SETTLED), "copied_months"),
    "months, old one gone": (MONTHS, dropped(SETTLED, "month == 5"), "lost_months"),
}
SOUND = {
    "rates": (RATES, unchanged),
    "rates after a census": (RATES, scaled("rate", 1.05, SETTLED)),
    "rates, a war before": (RATES, with_year_before(0.6)),
    "rates, all after a census": (RATES, lambda t: t.assign(rate=t.rate * 1.05)),
    "counts": (COUNTS, unchanged),
    "births first": (ONLY_BIRTHS, unchanged),
    "women carried forward": (COUNTS.assign(exposure=60_000.0 + COUNTS.age), unchanged),
    **{f"village {n}, rates": (rates(**VILLAGE, seed=n), unchanged) for n in range(2)},
    **{f"village {n}, counts": (counts(**VILLAGE, seed=n), unchanged) for n in range(2)},
    "months": (MONTHS, unchanged),
    "months, the last short": (MONTHS, scaled("births", 0.3, NEW, "month == 12")),
    "months, registered late": (MONTHS, scaled("births", 1.3, NEW - 1, "month == 12")),
}
PUBLISHED = """select source, sum(hash(population, year, figure)), max(year) from (
    select source, population, year, round(tfr, 9) as figure from period_indicators
    union all select source, population, year, births from monthly_indicators
) where population = 'A' group by source"""


@pytest.fixture(scope="module")
def night(request, tmp_path_factory):
    """The failures of the refresh, and what each source published of A before and after it.

    Only the cases that were selected take part, so that `-k` is quick.
    """
    tests = [item for item in request.session.items if item.path == request.path]
    names = {test.callspec.params["name"] for test in tests if "night" in test.fixturenames}
    cases = {name: case for name, case in (SPOILT | SOUND).items() if name in names}
    folder = tmp_path_factory.mktemp("night")
    for name, (table, *_) in cases.items():
        table[table.year < NEW].pipe(save, folder / f"{name}.csv")
    loaded_together(folder, {name: [f"{name}.csv"] for name in cases})
    before = {source: rest for source, *rest in rows(PUBLISHED, folder)}
    for name, (table, befall, *_) in cases.items():
        befall(table.copy()).pipe(save, folder / f"{name}.csv")
    failures = tempo_sql.refresh(warehouse=folder).failures
    return failures, before, {source: rest for source, *rest in rows(PUBLISHED, folder)}


@pytest.mark.parametrize("name", SPOILT)
def test_a_spoilt_series_is_stopped_and_its_last_good_data_stand(night, name):
    failures, before, after = night
    assert SPOILT[name][2] in re.findall(r"\(audit (\w+)", failures[name])
    assert after[name] == before[name]


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_delivery_goes_ahead(night, name):
    failures, _, after = night
    assert failures.get(name) is None
    assert after[name][1] == NEW


@pytest.mark.parametrize("name", ["rates, nine months"])
def test_a_message_shows_old_beside_new(night, name):
    old, new = (
        RATES.query(f"population == 'A' and year == {y}").rate.sum() for y in (NEW - 1, NEW)
    )
    expected = f"A in 2023 cannot follow 2022: TFR from {old:.3f} to {0.75 * new:.3f}"
    assert night[0][name].startswith(expected)


def test_women_who_come_before_their_births_are_judged_by_the_estimate(tmp_path):
    women_first = COUNTS.assign(births=COUNTS.births.where(COUNTS.year < NEW))
    factors = {"sound": 1, "both_sexes": 2}
    save(MONTHS, tmp_path / "months.csv")
    for name in factors:
        save(COUNTS[COUNTS.year < NEW], tmp_path / f"{name}.csv")
    loaded_together(tmp_path, {name: [f"{name}.csv", "months.csv"] for name in factors})
    for name, factor in factors.items():
        save(scaled("exposure", factor, NEW)(women_first.copy()), tmp_path / f"{name}.csv")
    failures = tempo_sql.refresh(warehouse=tmp_path, dry_run=True).failures
    assert list(failures) == ["both_sexes"]
    assert "(audit women_ahead)" in failures["both_sexes"]
