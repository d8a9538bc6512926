"""Schoen's re-timing of each series' latest schedule, solved for every stop of the slider."""

import numpy as np

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.selection import SeriesKey
from tempo_sql.outputs.report.tables import DECIMALS, Row
from tempo_sql.solvers import schoen
from tempo_sql.solvers.arrays import Floats

_STOPS = [hundredths / 100 for hundredths in range(-10, 11)]

_LATEST_SCHEDULES = """
select source, population, list(mid_age order by age), list(rate order by age)
from age_specific_rates
semi join detailed using (source, population)
semi join (select source, population, last_year as year from populations) using (source, population, year)
where rate is not null
group by source, population
having sum(rate) > 0
"""


def of_latest_years(connection: Connection) -> dict[SeriesKey, Row]:
    return {
        (source, population): _retimed(np.array(ages), np.array(rates))
        for source, population, ages, rates in connection.execute(_LATEST_SCHEDULES).fetchall()
    }


def _retimed(ages: Floats, rates: Floats) -> Row:
    return {
        "ages": ages.tolist(),
        "rates": rates.round(DECIMALS).tolist(),
        "stops": [_stop(ages, rates, s) for s in _STOPS],
    }


def _stop(ages: Floats, rates: Floats, s: float) -> Row:
    retimed = schoen.retime(ages, rates, s)
    return {
        "s": s,
        "pivot_age": round(schoen.pivot_age(ages, rates, s), DECIMALS),
        "mean_age": round(float(ages @ retimed / retimed.sum()), DECIMALS),
        "rates": retimed.round(DECIMALS).tolist(),
    }
