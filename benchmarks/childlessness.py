"""Backtest childlessness to come, and fit its interval: python -m benchmarks.childlessness

Each series of first births is cut off after each year, and the warehouse's own model forecasts the
cohorts then aged 30 to 40. The truth is their childlessness at the 45th birthday.
"""

import json
import tempfile

import duckdb
import numpy as np
import pyarrow as pa
from statsmodels.regression.quantile_regression import QuantReg

import tempo_sql
from benchmarks.processes import HFD
from tempo_sql.models.plan import current_plan
from tempo_sql.solvers.parameters import COVERAGE, FOLDER

PARAMETERS = FOLDER / "childlessness.json"

FIRST_BIRTHS = """
select source, population, cohort, age, rate, cumulative_rate
from cohort_rates_by_order
where birth_order = 1 and not is_open_order and age < 45
"""

# HFD cumulates to the start of an age.
_PUBLISHED = """
select
    'ccfrVHbo' as source, Code as population, Cohort as cohort, Age as age,
    lead(CCFR1) over life - CCFR1 as rate,
    lead(CCFR1) over life as cumulative_rate
from (
    select words[1] as Code, words[2]::int as Cohort, try_cast(words[3] as int) as Age,
        try_cast(words[5] as double) as CCFR1
    from (select regexp_split_to_array(trim(line), '\\s+') as words
        from read_csv($file, skip = 3, delim = '|', columns = {'line': 'varchar'}))
)
window life as (partition by Code, Cohort order by Age)
qualify Age < 45 and rate is not null
"""

_CUT_OFF = """
create schema cohort;
create table cohort.first_births as
select (source, last_diagonal) as source, population, cohort, age, rate, cumulative_rate,
    null::double as rate_variance
from seen
inner join (select distinct source, population, cohort + age as last_diagonal from seen)
    using (source, population)
where cohort + age <= last_diagonal and age >= 30
"""

# A population counts once, from the source that gives it the most cases.
_TRIALS = """
with cases as (
    select
        truth.source, truth.population, truth.cohort, forecasts.source[2] - truth.cohort as age_seen,
        childless_so_far, childless, childless_lower, childless_upper,
        childless_so_far - (
            select sum(rate) from seen
            where (seen.source, seen.cohort + seen.age) = forecasts.source
                and seen.population = forecasts.population and seen.cohort < forecasts.cohort
        ) as frozen,
        1 - truth.cumulative_rate as truth
    from forecasts
    inner join seen as truth
        on truth.source = forecasts.source[1] and truth.population = forecasts.population
        and truth.cohort = forecasts.cohort and truth.age = 44
    where age_seen <= 40 and truth.cumulative_rate is not null
)

from cases
semi join (
    select population, arg_max(source, (cases, source)) as source
    from (select source, population, count(*) as cases from cases group by all)
    group by all
) using (source, population)
"""

_SCORES = """
select
    age_seen, count(*) as cohorts, count(distinct population) as populations,
    round(100 * avg(abs(childless - truth)), 2) as error, round(100 * avg(childless - truth), 2) as bias,
    round(100 * avg(abs(frozen - truth)), 2) as frozen_error,
    round(100 * avg(frozen - truth), 2) as frozen_bias,
    round(100 * avg((truth between childless_lower and childless_upper)::int)) as covered
from cases
where age_seen in (30, 32, 35, 38, 40)
group by all
order by all
"""


def trials(seen: pa.Table) -> pa.Table:
    """Return each forecast beside frozen rates and the truth, from rows of FIRST_BIRTHS."""
    (model,) = (m for m in current_plan().models if m.name == "cohort.childlessness_to_come")
    with duckdb.connect() as connection:
        connection.register("seen", seen)
        connection.execute(f"{_CUT_OFF}; create table forecasts as {model.sql}")
        return connection.sql(_TRIALS).to_arrow_table()


def _all_series() -> pa.Table:
    inputs = {
        "usa": [HFD / "usa-2021"],
        "sweden": [HFD / "sweden-2023"],
        "east_germany": [HFD / "east-germany-2019"],
        "mi": [HFD / "all-2014" / "mi.txt", HFD / "all-2014" / "exposRRpa.txt"],
    }
    with tempfile.TemporaryDirectory() as warehouse:
        for source, paths in inputs.items():
            tempo_sql.load(paths, source=source, warehouse=warehouse)
        ours = tempo_sql.query(FIRST_BIRTHS, warehouse=warehouse)
    published = duckdb.sql(_PUBLISHED, params={"file": str(HFD / "all-2014" / "ccfrVHbo.txt")})
    return pa.concat_tables([ours, published.to_arrow_table().cast(ours.schema)])


def main() -> None:
    cases = trials(_all_series())
    print("In percentage points, at the 45th birthday:")
    duckdb.sql(_SCORES).show()
    populations, so_far, forecast, truth = (
        cases[name].to_numpy() for name in ("population", "childless_so_far", "childless", "truth")
    )
    terms = np.column_stack([np.ones(len(cases)), np.log(np.maximum(so_far - forecast, 1e-4))])
    misses = np.log(np.maximum(np.abs(forecast - truth), 1e-6))
    log_scale, power = QuantReg(misses, terms).fit(COVERAGE).params
    fitted = {
        "CHILDLESSNESS_WIDTH": round(np.exp(log_scale), 3),
        "CHILDLESSNESS_WIDTH_POWER": round(power, 2),
    }
    PARAMETERS.write_text(json.dumps(fitted, indent=2) + "\n", encoding="utf-8")
    print(f"Wrote {fitted} to {PARAMETERS}")
    covered = {}
    for name in np.unique(populations):
        own = populations == name
        weights = QuantReg(misses[~own], terms[~own]).fit(COVERAGE).params
        covered[name] = misses[own] <= terms[own] @ weights
    shares = ", ".join(f"{name} {hits.mean():.0%}" for name, hits in covered.items())
    overall = np.concatenate(list(covered.values())).mean()
    print(f"Fitted without the population itself, it covers {overall:.0%}: {shares}.")


if __name__ == "__main__":
    main()
