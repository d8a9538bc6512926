"""The monthly figures of docs/evidence.md: python -m benchmarks.monthly"""

import tempfile
from pathlib import Path

import duckdb

import tempo_sql
from benchmarks.backtest import print_table
from benchmarks.monthly_trials import run_trials
from benchmarks.processes import DATA
from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import literal

MONTHLY = DATA / "monthly"
_FIRST_YEAR = 2005  # five years into the months

# The later release, cut as if it were fresh. `{cuts}` are rows of months, horizon and has_women.
REVISED = f"""
select 'revised' as release, source, source as months_source, population, year, cuts.*,
    year - horizon as base_year
from past.monthly_fact, (values {{cuts}}) as cuts (months, horizon, has_women)
where source = 'hfd' and year >= {_FIRST_YEAR}
group by all
having count(value) = 12
"""

# The release of 2021: its part year at each quarter, its last whole year, and all of it as it stood.
PROVISIONAL = """
with months as (
    select population, year, month, year * 12 + month = max(year * 12 + month) over series as is_last
    from past.monthly_fact
    where source = 'stff_2021' and value is not null
    window series as (partition by population)
),
cuts as (
    select 'provisional' as release, population, year, month from months
    where (year, month) in ((2021, 3), (2021, 6), (2021, 9), (2020, 12))
    union all
    select 'as released', population, year, month from months where is_last
)
select release, 'hfd' as source, 'stff_2021' as months_source, population, year, month as months,
    1 as horizon, true as has_women, year - 1 as base_year
from cuts
"""

_CUTS = (
    "(3, 1, true), (6, 1, true), (9, 1, true), (12, 1, true), (12, 2, true), (12, 5, true), "
    "(12, 10, true), (6, 1, false), (12, 1, false), (12, 8, false)"
)
CASES = f"({REVISED.format(cuts=_CUTS)}) union all by name ({PROVISIONAL})"

SCORES = """
select
    release, has_women, horizon, if(release = 'as released', null, months) as months,
    count(*) as cases,
    avg(abs(base_tfr - later_tfr)) as last_tfr,
    avg(abs(tfr_by_ratio - later_tfr)) as ratio_of_births,
    avg(abs(tfr - later_tfr)) as estimate,
    avg(tfr - later_tfr) as bias,
    avg((later_tfr between tfr_lower and tfr_upper)::int) as coverage,
    avg(tfr_upper - tfr_lower) as width,
    count(*) filter (flags like '%incomplete%') as incomplete
from trials
group by all
order by release desc, has_women desc, horizon, months
"""

_MONTH_NAMES = (
    "January February March April May June July August September October November December"
)


def load(warehouse: Path) -> None:
    """HFD's rates of 2025, its latest women that we have, and both releases of the months."""
    files = ("hfd/all-2025/asfrRR.txt", "hfd/usa-2021/exposRR.txt", "monthly/stff_2025.csv")
    tempo_sql.load([DATA / file for file in files], warehouse=warehouse)
    tempo_sql.load(MONTHLY / "stff_2021.csv", source="stff_2021", warehouse=warehouse)


def attached(warehouse: Path) -> Connection:
    connection = duckdb.connect()
    connection.execute(f"attach {literal(str(warehouse / 'tempo.duckdb'))} as past (read_only)")
    return connection


def beside_published(file: str) -> str:
    """A query for our months beside those of one of HFD's files, which DuckDB reads by itself."""
    months = ", ".join(
        f'({name}, TFR{name}) as "{number}"' for number, name in enumerate(_MONTH_NAMES.split(), 1)
    )
    return f"""
    select ours.*, published_births::double as published_births, published_tfr::double as published_tfr
    from (
        select CountryCode as population, Year::int as year, * exclude (CountryCode, Year)
        from read_csv({literal(str(MONTHLY / file))}, nullstr = '.', all_varchar = true)
    ) unpivot ((published_births, published_tfr) for month in ({months})) as published
    inner join past.monthly_indicators as ours using (population, year)
    where source = 'hfd' and ours.month = published.month::int
    """


# The months were published before the rates, and rest on HFD's annual TFRs as they then stood.
MONTHLY_TFR = f"""
with annual as (
    select
        population, year,
        bool_and(coalesce(abs(tfr - TFRTOT) < 0.002, false)) over (
            partition by population order by year rows between 1 preceding and 1 following
        ) as has_same_annual_tfrs
    from (
        select CountryCode as population, Year as year, TFRTOT
        from read_csv({literal(str(MONTHLY / "stff_2025.csv"))}, nullstr = '.')
    )
    left join past.period_indicators using (population, year)
)
select
    case
        when flags like '%projected%' then 'after the last TFR'
        when has_same_annual_tfrs then 'same annual TFRs'
        else 'other annual TFRs'
    end as years,
    count(*) as months,
    avg(abs(tfr - published_tfr)) as mean_difference,
    avg((abs(tfr - published_tfr) <= 0.01)::int) as share_within_001,
    max(abs(tfr - published_tfr)) as largest
from ({beside_published("stff_2025.csv")})
inner join annual using (population, year)
where tfr is not null
group by all
order by all desc
"""

ADJUSTED_GERMANY = f"""
select
    count(*) as months,
    avg(abs(births_adjusted / published_births - 1)) as mean_relative_difference,
    avg(abs(tfr_adjusted - published_tfr)) filter (flags is null) as mean_tfr_difference
from ({beside_published("DEUTNPstffadjout.csv")})
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        load(Path(folder))
        with attached(Path(folder)) as connection:
            run_trials(connection, CASES)
            print_table("Mean absolute errors of the year's TFR", connection.sql(SCORES))
            print_table("Beside HFD's monthly TFR", connection.sql(MONTHLY_TFR))
            print_table("Beside HFD's adjusted Germany", connection.sql(ADJUSTED_GERMANY))


if __name__ == "__main__":
    main()
