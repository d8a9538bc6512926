"""The months in which each woman is observed, and the periods and age groups that they are cut into."""

import numpy as np
import pyarrow as pa

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.database.connection import first_row, scalar
from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.account import BIRTHS, WOMEN
from tempo_sql.readers.survey.dates import first_month_of, year_of
from tempo_sql.readers.survey.histories import Histories
from tempo_sql.readers.survey.records import first_of
from tempo_sql.solvers.arrays import Ints

DEFAULT_AGES = (15, 49)
_ENDLESS = 100_000  # months
_LONG_FIELDWORK = 36


def observe(histories: Histories, options: AnalysisOptions) -> None:
    """Makes the view `observed`: the women who count, each with her first month and the one after her last.

    Those who do not, and the births outside those months, are entered in the account.
    """
    youngest, oldest = options.range_of("ages") or DEFAULT_AGES
    limits: dict[str, tuple[object, object]] = {
        "a weight of 0": (-_ENDLESS, f"if(weight > 0, {_ENDLESS}, {-_ENDLESS})"),
        "in the month of the interview": (-_ENDLESS, "interview"),
        "before the entry, or from the exit on": ("entry", "exit"),
    }
    if window := options.window:
        limits[f"before the window of {window} months"] = (f"interview - {window}", _ENDLESS)
    if years := options.range_of("years"):
        months = first_month_of(years[0]), first_month_of(years[1] + 1)
        limits[f"outside the years {years[0]} to {years[1]}"] = months
    ages = f"born + {12 * youngest}", f"born + {12 * (oldest + 1)}"
    limits[f"outside the ages {youngest} to {oldest}"] = ages

    firsts, ends = ([str(limit[side]) for limit in limits.values()] for side in (0, 1))
    spans = [
        (f"greatest({', '.join(firsts[:n])})", f"least({', '.join(ends[:n])})")
        for n in range(1, len(ends) + 1)
    ]
    fates = {
        WOMEN: f"{first_of([f'{first} >= {end}' for first, end in spans])} as fate, count(*) from women",
        BIRTHS: f"""{first_of([f"month < {first} or month >= {end}" for first, end in spans])} as fate,
            count(*) from births join women using (woman)""",
    }
    connection, account = histories.connection, histories.account
    for subject, query in fates.items():
        counts = dict(connection.execute(f"select {query} group by fate order by fate").fetchall())
        account.use(subject, used := counts.pop(None, 0))
        for fate, count in counts.items():
            whose = "all her months are " if subject == WOMEN and fate else ""
            account.leave_out(subject, count, whose + [*limits][fate])
        if subject == WOMEN and not used:
            cause = f"no woman is observed at ages {youngest} to {oldest}"
            raise RecordError(histories.file, cause, "Check the dates, and --ages and --years")
    connection.execute(
        f"""create view observed as
        select *, {spans[-1][0]} as observed_from, {spans[-1][1]} as observed_until
        from women where observed_from < observed_until"""
    )


class Periods:
    """Calendar years, or one window for each round.

    The SQL numbers them by the months since `origin`, and adds the number of a woman's `window`.
    """

    def __init__(self, histories: Histories, options: AnalysisOptions) -> None:
        self._histories, self._options = histories, options
        self._are_windows = bool(options.window and not options.period_width)
        self._width = options.period_width or 1
        self.months = _ENDLESS if self._are_windows else 12 * self._width
        span = "select min(observed_from), max(observed_until) from observed"
        self._observed = range(*first_row(histories.connection, span))
        years, first_year = options.range_of("years"), year_of(self._observed[0])
        self._first_year = years[0] if years else first_year - first_year % self._width
        self.origin = first_month_of(self._first_year)
        self.window, self._window_years = self._windows() if self._are_windows else ("0", [])

    def years_of(self, numbers: Ints) -> tuple[Ints, Ints]:
        """Returns the first year and the length of the periods that the SQL has numbered."""
        if self._are_windows:
            first, last = np.array(self._window_years)[numbers].T
            return first, last + 1 - first
        years = self._first_year + self._width * numbers
        return years, np.minimum(self._width, year_of(self._observed[-1]) + 1 - years)

    def observed_years(self) -> tuple[float | None, float | None]:
        """Returns when observation starts and ends. A window is not meant to fill calendar years."""
        if self._are_windows:
            return None, None
        return 1900 + (self._observed.start - 1) / 12, 1900 + (self._observed.stop - 1) / 12

    def ages_of(self, periods: Ints, groups: Ints) -> tuple[Ints, Ints]:
        """Returns the first age and the width of age groups, less the ages that no woman has in the period.

        Otherwise the rate of women of 40 would pass for that of 40 to 44.
        """
        if not (width := self._options.age_width):
            return groups, np.ones_like(groups)
        self._histories.connection.register("periods", pa.table({"period": np.unique(periods)}))
        ages = self._histories.connection.sql(
            f"""select period, min(first - born) // 12 as youngest, max(after - 1 - born) // 12 as oldest
            from (
                select period, born, {self.origin} + (period - window_number) * {self.months} as opens,
                    greatest(observed_from, opens) as first,
                    least(observed_until, opens + {self.months}) as after
                from periods, (
                    select distinct born, observed_from, observed_until, {self.window} as window_number
                    from observed
                )
            )
            where first < after group by period order by period"""
        ).fetchnumpy()
        rows = np.searchsorted(ages["period"], periods)
        starts = np.maximum(groups, ages["youngest"][rows])
        return starts, np.minimum(groups + width, ages["oldest"][rows] + 1) - starts

    def _windows(self) -> tuple[str, list[tuple[int, int]]]:
        """Returns SQL for a woman's window, and each one's first and last year.

        Rounds that would begin in one year are one period.
        """
        histories, round_ = self._histories, self._round()
        rounds = histories.connection.execute(
            f"""select {round_} as number, median(interview), min(interview), max(interview),
                min(observed_from), max(observed_until)
            from women left join (select woman, observed_from, observed_until from observed) using (woman)
            group by number having count(observed_from) > 0 order by number"""
        ).fetchall()
        firsts, named = {}, dict[int, int]()
        for number, *months in rounds:
            first, last = self._years_of_window(*map(int, months))
            firsts[number], named[first] = first, max(last, named.get(first, last))
        if len(rounds) > 1:
            histories.account.notes.append(
                f"The interviews fall into {len(rounds)} rounds, and each one's window is a period."
                if len(rounds) == len(named)
                else f"Warning: of {len(rounds)} rounds, those whose windows begin in the same year are "
                "pooled, by their weights as they are. To take one, give --filter."
            )
        cases = " ".join(
            f"when {n} then {sorted(named).index(first)}" for n, first in firsts.items()
        )
        return f"case {round_} {cases} end", sorted(named.items())

    def _round(self) -> str:
        """A factor that tells the rounds apart compares them, which needs one period for all."""
        histories = self._histories
        for factor in histories.factors if histories.design.has_rounds else ():
            mixed = f"select 1 from women group by {factor.level('code')} having min(round) < max(round)"
            if not scalar(histories.connection, mixed):
                histories.account.notes.append(
                    f"Warning: the factor {factor.name} tells the rounds apart, so they make one "
                    "period, and the crude TFR pools them."
                )
                return "0"
        return "round"

    def _years_of_window(
        self, median: int, earliest: int, latest: int, since: int, until: int
    ) -> tuple[int, int]:
        """Returns the whole years that are most nearly centred on the window of the median interview."""
        months = self._options.window or 0
        span = max(1, round(months / 12))
        first = year_of(median - months // 2 - 6 * (span - 1))
        if latest - earliest > _LONG_FIELDWORK:
            self._histories.account.notes.append(
                f"Warning: the interviews of one period run from {year_of(earliest)} to "
                f"{year_of(latest)}. For calendar years, give --period-width."
            )
        first, last = np.clip([first, first + span - 1], year_of(since), year_of(until - 1))
        return int(first), int(last)
