"""The Swedish counties, Zurich by citizenship and Korea's provinces."""

import pytest

from tests.helpers import loaded_together, one, rows, run
from tests.real_data import real

ZURICH = """
select
    case when HerkunftMutterLang like 'S%' then 'Swiss' else 'foreign' end as population,
    StichtagDatJahr as year, replace(AlterVMutterKlasseLang, ' bis ', '-') as age,
    AnzGebuWir as births, Frauen15bis49 as exposure
from '{}'
"""


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    counties, zurich = real("groups/swedish_counties.csv"), real("groups/zurich_by_citizenship.csv")
    sources = {
        "se": [{"path": str(counties), "parent": "Sweden", "age_definition": "reached"}],
        "zh": [{"sql": ZURICH.format(zurich), "parent": "Zurich"}],
    }
    return loaded_together(tmp_path_factory.mktemp("real_parts"), sources)


def tfr(parts, population, year):
    where = f"population = '{population}' and year = {year}"
    return one(f"select tfr from period_indicators where {where}", parts)


def test_the_counties_add_up_to_sweden(parts):
    births = "select births from period_indicators where population = 'Sweden' and year = 2015"
    assert one(births, parts) == 114_869
    assert tfr(parts, "Sweden", 2015) == pytest.approx(1.849, abs=5e-4)


def test_zurichs_fall_is_of_rates_against_a_mix_that_raised_it(parts):
    assert [tfr(parts, "Zurich", year) for year in (1990, 2024)] == pytest.approx(
        [1.0674, 1.0426], abs=5e-5
    )
    assert tfr(parts, "Swiss", 2024) == pytest.approx(0.963, abs=5e-4)
    split = """select sum(from_mix), sum(from_rates) from tfr_changes_by_part
        where parent = 'Zurich' and year > 1990"""
    assert rows(split, parts) == [pytest.approx((0.0198, -0.0446), abs=5e-5)]


def test_zurichs_latest_rates_with_an_earlier_mix(parts):
    standardized = """
        select sum(rate * share) from age_specific_rates
        inner join (
            select population, age, exposure / sum(exposure) over (partition by age) as share
            from age_specific_rates where year = 1990 and population in ('Swiss', 'foreign')
        ) using (population, age)
        where year = 2024"""
    assert one(standardized, parts) == pytest.approx(1.0203, abs=5e-5)


def test_the_parts_changes_are_exactly_the_parents(parts):
    misses = """
        select count(*), max(abs(change - split))
        from (
            select population as parent, year,
                tfr - lag(tfr) over (partition by population order by year) as change
            from period_indicators
        )
        inner join (
            select parent, year, sum(from_mix + from_rates) as split from tfr_changes_by_part group by all
        ) using (parent, year)"""
    assert rows(misses, parts) == [(46 + 58, pytest.approx(0, abs=1e-12))]


def test_a_large_county_keeps_nearly_its_own_figures(parts):
    moves = """
        select count(*), max(abs(pooled.tfr - own.tfr)), max(abs(pooled.mac - own.mac)),
            avg(abs(pooled.tfr_dagger - own.tfr_dagger))
        from area_estimates as pooled inner join period_indicators as own using (source, population, year)
        where population = 'Stockholm'"""
    ((years, level, mean_age, adjusted),) = rows(moves, parts)
    assert years == 47
    assert level < 0.02
    assert mean_age < 0.1
    assert adjusted < 0.02


def test_level_and_timing_carry_the_parents_schedule_to_the_estimate(parts):
    retimed = """
        with schedule as (
            select mid_age, relative_level * rate as scaled, rate * exp(timing * mid_age) as tilted, tfr, mac
            from area_estimates as pooled, age_specific_rates as rates
            where pooled.population = 'Uppsala' and rates.population = parent
                and pooled.year = 2000 and rates.year = 2000
        )
        select sum(scaled) - max(tfr), sum(tilted * mid_age) / sum(tilted) - max(mac) from schedule"""
    assert rows(retimed, parts) == [pytest.approx((0, 0), abs=1e-8)]


def test_cohorts_that_do_not_stay_are_flagged(parts):
    flagged = """select distinct population, indicator from findings
        where "check" = 'cohorts_move' and indicator in ('cfr', 'tfr_dagger', 'tfr')"""
    found = set(rows(flagged, parts))
    assert {("foreign", "cfr"), ("foreign", "tfr_dagger"), ("Stockholm", "cfr")} <= found
    assert not {row for row in found if row[0] in ("Sweden", "Kalmar") or row[1] == "tfr"}


def test_koreas_nation_meets_itself_once_it_is_renamed(warehouse):
    births, women = (real(f"national/korea/{name}.csv.gz") for name in ("births", "population"))
    entries = [
        {"path": str(births), "dash": "zero", "measure": "births"},
        {"path": str(women), "dash": "zero", "stock_date": "dec31"},
    ]
    loaded_together(warehouse, {"kosis": entries})
    printed = run("status").output
    assert "Missing exposure for Total, sejong-si" in printed
    assert "Missing births for Whole country, sejong" in printed
    load_women = ("load", women, "--source", "kosis", "--dash", "zero", "--stock-date", "dec31")
    run(*load_women, "--rename", "Whole country=Total", "--rename", "sejong=sejong-si")
    nation = "select tfr from period_indicators where population = 'Total' and year = 2015"
    assert one(nation) == pytest.approx(1.231, abs=1e-3)
    assert one("select count(*) from area_estimates where parent = 'Total' and year = 2015") == 17
