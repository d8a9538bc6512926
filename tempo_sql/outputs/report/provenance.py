"""Where a series' figures came from, and what their publisher or we have marked them as."""

import re
from collections import defaultdict

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.selection import SeriesKey
from tempo_sql.outputs.report.tables import Row, by_series, rows_of
from tempo_sql.outputs.report.wording import periods
from tempo_sql.regexes import regex

_FILES = """
select source, population, file, description
from (
    select source, population, file_id from lexis_fact
    union
    select source, population, file_id from monthly_fact
)
inner join source_files using (source, file_id)
"""

_FLAGS = {
    "provisional": "Provisional",
    "estimated": "Estimated by the publisher",
    "break": "Break in the series",
    "graduated": "Single ages worked out from age groups",
}


# The shapes of the Lexis diagram and the flags of `load`, which mean nothing to a reader.
_JARGON = regex(r" in (squares|triangles|\w+ parallelograms)|; see --[\w-]+")


def files(connection: Connection) -> dict[SeriesKey, list[Row]]:
    return {
        key: [
            {"file": file_name(row["file"]), "description": _JARGON.sub("", row["description"])}
            for row in rows_of(columns)
        ]
        for key, columns in by_series(connection, _FILES, "file").items()
    }


def locations(connection: Connection) -> dict[str, list[str]]:
    """Where the files of each source are kept."""
    found = defaultdict(list)
    for source, file in connection.execute("select source, file from source_files").fetchall():
        found[source].append(file)
    return found


def without_folders(message: str, locations: list[str]) -> str:
    """A reader's remark starts with the path that its file had then, which may not be today's."""
    if not re.search(r"[/\\]", message):
        return message
    for location in locations:
        name = file_name(location)
        message = message.replace(location, name)
        message = re.sub(rf"^.*[/\\](?={re.escape(name)})", "", message) if name else message
    return message


def file_name(location: str) -> str:
    """A report is passed on, so it names no folder, no URL's login or query, and no SQL."""
    if location.startswith("query `"):
        return "An SQL query"
    if "://" in location:
        location = re.split(r"[?#]", location)[0].rstrip("/").rpartition("@")[2]
    return re.split(r"[/\\]", location)[-1]


def caveats(years: list[Row]) -> dict[str, str]:
    """What goes under the series' charts, by the flag that it stands for."""
    notes = {}
    for flag, label in _FLAGS.items():
        if flagged := [year for year in years if flag in (year.get("flags") or "").split(",")]:
            notes[flag] = f"{label}: {periods(flagged)}."
    if any(year["year_span"] > 1 for year in years):
        notes["span"] = "The figures are for periods of several years."
    return notes
