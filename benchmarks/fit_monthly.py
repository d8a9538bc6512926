"""Fit the constants of sql/monthly/ again, in a few minutes: python -m benchmarks.fit_monthly

Some are measured. The others are searched for, from their present values, by running the models
themselves on the cases of benchmarks/monthly.py.
"""

import tempfile
from pathlib import Path

from benchmarks import monthly
from benchmarks.fit_forecasts import write
from benchmarks.monthly_trials import run_trials
from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.solvers import parameters
from tempo_sql.solvers.parameters import with_numbers

_YEARS = """(
    select population, year, tfr / sum(value) as tfr_per_birth, sum(value) / any_value(by_age) as scope
    from past.monthly_fact
    inner join past.period_indicators using (source, population, year)
    left join (
        select source, population, year, sum(rate * exposure) as by_age
        from past.age_specific_rates group by all
    ) using (source, population, year)
    group by population, year, tfr
    having count(value) = 12
)"""
_CHANGES = f"""(
    select population, year, ln(tfr_per_birth / lag(tfr_per_birth) over series) as change
    from {_YEARS}
    window series as (partition by population order by year)
)"""
_NOISE = """select quantile_cont(noise, 0.9) from (
    select stddev(ln({births})) as noise from past.monthly_indicators where births > 0
    group by source, population, year having count({births}) = 12
)"""

# What the months of the release of 2021 later gained, by their distance from its end. A few offices
# gained very much, so it is the median of all pairs' means (Hodges and Lehmann).
_LATE_REPORTS = """(
    with months as (
        select
            max(year * 12 + month) over (partition by population) - year * 12 - month as from_end,
            later.value / fresh.value - 1 as gain
        from past.monthly_fact as fresh
        inner join past.monthly_fact as later using (population, year, month)
        where fresh.source = 'stff_2021' and later.source = 'hfd' and fresh.value > 0
    )
    select from_end, median((one.gain + other.gain) / 2) as gain
    from months as one
    inner join months as other using (from_end)
    where from_end < 12
    group by from_end
)"""

_MEASURED = {
    "LATE_SHARE": f"select gain from {_LATE_REPORTS} where from_end = 0",
    "LATE_PERSISTENCE": f"select 1 - arg_min(gain, from_end) / sum(gain) from {_LATE_REPORTS}",
    # How much the yearly change in the TFR per birth differs from the one before.
    "TYPICAL_UNEVENNESS": f"""select median(abs(surprise)) from (
        select change - lag(change) over (partition by population order by year) as surprise from {_CHANGES}
    )""",
    # The error of taking the TFR per birth as unchanged, and the months as of the same scope as the ages.
    "RATIO_ERROR": f"select quantile_cont(abs(change), 0.8) / $Z_80 from {_CHANGES}",
    "SCOPE_ERROR": f"select sqrt(avg(ln(scope) ** 2)) from {_YEARS}",
    # For a series too short to show its own: nine years in ten are calmer.
    "NOISE_WITH_SEASONS": _NOISE.format(births="births_adjusted"),
    "NOISE_WITHOUT_SEASONS": _NOISE.format(births="tfr"),
    # A year's unusual gain of women, against the last ten years', comes p / (1 - p) times again.
    "GAIN_PERSISTENCE": """
        with gains as (
            select population, year, ln(sum(later.exposure) / sum(earlier.exposure)) as gain
            from past.age_specific_rates as later
            inner join (
                select * replace (year + 1 as year, age + 1 as age) from past.age_specific_rates
            ) as earlier using (source, population, year, age)
            where age between 20 and 39 and year >= 1970
            group by all
        ),
        unusual as (
            select
                gain - avg(gain) over decade as this_year,
                sum(gain) over ahead - 10 * avg(gain) over decade as later
            from gains
            window decade as (partition by population order by year rows 9 preceding),
                ahead as (partition by population order by year rows between 1 following and 10 following)
            qualify count(*) over ahead = 10
        )
        select 1 - 1 / (1 + regr_slope(later, this_year)) from unusual""",
}

# Each model in build order, with the constants that are searched for in it.
_SEARCHED = {
    "monthly/years": ("HALF_TRUST_NOISE", "LEVEL_DRIFT"),
    "monthly/conversions": (
        *("COHORT_ERROR", "COHORT_UNEVENNESS_WEIGHT", "OLD_COUNT_ERROR", "TREND_ERROR"),
        *("ERROR_GROWTH_WITH_WOMEN", "ERROR_GROWTH_WITHOUT_WOMEN"),
    ),
    "results/tfr_estimates": ("LATE_ROOM_UNFINISHED", "LATE_ROOM_FINISHED"),
}
_STEP = 1.12
_LEAST_GAIN = 0.0005  # a smaller share of the score does not move a constant

# The weighted interval score (Bracher and others 2021), in logs. Every kind of case counts alike.
_SCORE = """
select avg(ln(score)) from (
    select avg(
        abs(tfr - later_tfr) / 2 + (tfr_upper - tfr_lower) / 10
        + greatest(tfr_lower - later_tfr, later_tfr - tfr_upper, 0)
    ) as score
    from cases
    inner join (select * rename (population as label) from tfr_estimates) using (source, label, year)
    group by release, has_women, horizon, if(release = 'revised', months, 0)
)
"""


def score(connection: Connection, numbers: dict[str, float], first_model: str) -> float:
    """Run the models from this one on with these numbers, and score the estimates."""
    models = list(_SEARCHED)
    for model in models[models.index(first_model) :]:
        sql = with_numbers((resources.SQL / f"{model}.sql").read_text("utf-8"), numbers)
        table = model.replace("results/", "main/").replace("/", ".")
        connection.execute(f"create or replace table {table} as {sql}")
    return float(scalar(connection, _SCORE))


def search(connection: Connection, numbers: dict[str, float]) -> dict[str, float]:
    """Step each constant up or down for as long as that helps, until none does."""
    before: dict[str, float] = {}
    while numbers != before:
        before = numbers
        for model, names in _SEARCHED.items():
            for name in names:
                numbers = _stepped(connection, numbers, model, name)
            score(connection, numbers, model)  # later models read this one's table
    return numbers


def _stepped(
    connection: Connection, numbers: dict[str, float], model: str, name: str
) -> dict[str, float]:
    best = score(connection, numbers, model)
    for step in (_STEP, 1 / _STEP):
        while True:
            tried = numbers | {name: _rounded(numbers[name] * step)}
            if (result := score(connection, tried, model)) > best - _LEAST_GAIN:
                break
            numbers, best = tried, result
    return numbers


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def main() -> None:
    numbers = dict(parameters.named_numbers())
    with tempfile.TemporaryDirectory() as folder:
        monthly.load(Path(folder))
        with monthly.attached(Path(folder)) as connection:
            for name, query in _MEASURED.items():
                numbers[name] = _rounded(scalar(connection, with_numbers(query, numbers)))
            run_trials(connection, monthly.CASES)
            # Only the seasons need the older months.
            connection.execute(
                """delete from monthly.months using cases
                where months.population = label and months.year < base_year - 6"""
            )
            numbers = search(connection, numbers)
    fitted = [*_MEASURED, *(name for names in _SEARCHED.values() for name in names)]
    write(parameters.FOLDER / "monthly.json", {name: numbers[name] for name in fitted})


if __name__ == "__main__":
    main()
