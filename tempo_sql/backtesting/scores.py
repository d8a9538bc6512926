"""A backtest's trials, and their errors summed up."""

from dataclasses import dataclass

import duckdb
import pyarrow as pa

from tempo_sql.errors import TempoError

_GROUPINGS = ("source", "population", "horizon", "cutoff_year", "years_known")

_SCORES = """
select
    {keys},
    count(*) as trials,
    avg(abs(estimate - truth)) as mean_absolute_error,
    100 * avg(abs(estimate - truth) / nullif(truth, 0)) as mean_absolute_percent_error,
    avg(estimate - truth) as bias,
    avg(cast(abs(estimate - truth) <= half_width as double)) as coverage
from trials
where years_known >= $min_years
group by {keys}
order by {keys}
"""


@dataclass(frozen=True)
class Backtest:
    """`trials` has a row for each estimate that a method would have given, beside the truth.

    For the measures `tfr` and `births` the horizon is years ahead, and `half_width` reaches to the
    interval's end on the truth's side. For `tfr_dagger` it is years from the end of the cut series.
    For `cfr`, and for `fertility_so_far` of unfinished cohorts, it is the age they had been seen to.
    """

    trials: pa.Table

    def scores(self, *by: str, min_years: int = 0) -> pa.Table:
        """Errors by measure, method, horizon and any of `by`, such as "population".

        `min_years` keeps the cut-offs with at least that many years up to them.
        """
        if unknown := [name for name in by if name not in _GROUPINGS]:
            raise TempoError(f"Cannot score by {unknown[0]!r}. Use any of {', '.join(_GROUPINGS)}.")
        keys = ", ".join(dict.fromkeys([*by, "measure", "horizon", "method"]))
        with duckdb.connect(config={"threads": 1}) as connection:
            connection.register("trials", self.trials)
            query = connection.sql(_SCORES.format(keys=keys), params={"min_years": min_years})
            return query.to_arrow_table()
