"""Each audit stops the fault that it is for, and lets sound deliveries through."""

import re

import pytest

from tests.nights import Night, nightly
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
PUBLISHED = """select sum(hash(population, year, figure)), max(year) from (
    select population, year, round(tfr, 9) as figure from period_indicators
    union all select population, year, births from monthly_indicators
) where population = 'A'"""


def store_without_last_year(table, source):
    source.add(file := save(table[table.year < NEW], source.folder / "table.csv"))
    return file


@nightly
@pytest.mark.parametrize("name", SPOILT)
def test_a_spoilt_series_is_stopped_and_its_last_good_data_stand(source, name):
    table, befall, audit = SPOILT[name]
    file = store_without_last_year(table, source)
    yield Night()
    before = source.rows(PUBLISHED)
    save(befall(table.copy()), file)
    yield Night(fails=True)
    assert audit in re.findall(r"\(audit (\w+)", source.failure)
    assert source.rows(PUBLISHED) == before


@nightly
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_delivery_goes_ahead(source, name):
    table, befall = SOUND[name]
    file = store_without_last_year(table, source)
    yield Night()
    save(befall(table.copy()), file)
    yield Night()
    assert source.rows(PUBLISHED)[0][1] == NEW


@nightly
def test_a_message_shows_old_beside_new(source):
    file = store_without_last_year(RATES, source)
    yield Night()
    save(scaled("rate", 0.75, NEW)(RATES.copy()), file)
    yield Night(fails=True)
    old, new = (
        RATES.query(f"population == 'A' and year == {y}").rate.sum() for y in (NEW - 1, NEW)
    )
    expected = f"A in 2023 cannot follow 2022: TFR from {old:.3f} to {0.75 * new:.3f}"
    assert source.failure.startswith(expected)


@nightly
@pytest.mark.parametrize("factor", [1, 2], ids=["women", "both sexes"])
def test_women_who_come_before_their_births_are_judged_by_the_estimate(source, factor):
    file = store_without_last_year(COUNTS, source)
    source.add(save(MONTHS, source.folder / "months.csv"))
    yield Night()
    women_first = COUNTS.assign(births=COUNTS.births.where(COUNTS.year < NEW))
    save(scaled("exposure", factor, NEW)(women_first), file)
    yield Night(fails=factor == 2)
    assert factor == 1 or "(audit women_ahead)" in source.failure
