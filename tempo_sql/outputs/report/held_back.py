"""The series whose latest delivery failed an audit, and why, in a reader's words."""

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.selection import SeriesKey

# One that has no figures yet cannot be chosen, and is named if all the rest of its source is.
_HELD = """
select source, population, audit, strftime(started_at, '%-d %B %Y')
from held_back
left join refresh_runs on run_id = since_run
where (source, population) in (select (source, population) from chosen)
    or source in (
        select source from populations left join chosen using (source, population)
        group by source having count(is_brief) = count(*)
    )
order by source, population
"""
# By the word that an audit's name begins with.
_FAULTS = {
    "impossible": "they hold figures that no population can have",
    "lost": "they lack figures that were there before",
    "revised": "they change earlier years by more than is usual",
    "new": "they are far from what was to be expected",
    "short": "the newest year seems to lack some of its births",
    "months": "the months do not add up to the year",
    "copied": "they repeat the figures of another time",
    "swapped": "they seem to be those of another population",
}


def notices(connection: Connection) -> dict[SeriesKey, str]:
    """Returns a notice for the top of each such series' page."""
    return {
        (source, population): _notice(audit, day)
        for source, population, audit, day in connection.execute(_HELD).fetchall()
    }


def _notice(audit: str, day: str | None) -> str:
    fault = _FAULTS.get(audit.partition("_")[0], "they did not pass our checks")
    return (
        f"Newer data arrived{f' on {day}' if day else ''}, but are held back until someone has "
        f"looked at them: {fault}. This page shows the last figures that passed."
    )
