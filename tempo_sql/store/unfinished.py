"""Flags the births and rates of periods that had not ended when they were read.

The models have no clock, and go by these flags alone: see sql/schedules/unobserved_years.sql. So a
count of 2 July stays unfinished after New Year, until its input is delivered anew.
"""

from datetime import date


def flags_as_of(read_on: date) -> str:
    """Return an SQL expression for a fact's `flags`, given the day on which it was delivered."""
    return f"""case
        when measure in ('births', 'rate', 'conditional_rate')
            and coalesce(year + year_span - 1, cohort + age + 1) >= {read_on.year}
        then concat_ws(
            ',',
            flags,
            -- Only births can be counted before their period is over, and none before it begins.
            case
                when (measure <> 'births' or year > {read_on.year})
                    and coalesce(flags, '') not like '%projected%'
                then 'projected'
            end,
            case when coalesce(flags, '') not like '%unfinished%' then 'unfinished' end
        )
        else flags
    end"""
