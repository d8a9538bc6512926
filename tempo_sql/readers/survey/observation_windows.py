"""When each woman was born, and from when to when she is observed, in the Gregorian calendar."""

from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.date_columns import Dates
from tempo_sql.readers.survey.dates import (
    DAY_AND_MONTH,
    FORMS,
    first_month_of,
    is_code_between,
    month_of,
    this_month,
    year_of,
)
from tempo_sql.readers.survey.programmes import DHS, plain
from tempo_sql.readers.survey.records import Fault, Records
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.unused_options import unused
from tempo_sql.readers.survey.women import Women
from tempo_sql.regexes import regex

_ROLES = ("born", "interview", "entry", "exit")
_FIRST_SURVEYS = first_month_of(1970)

_GREGORIAN, _NEPALI = "gregorian", "nepali"
# Months to add to a century-month code. The years begin in April, September and March, and
# Afghanistan's codes count from its year 1300.
_SHIFTS = {_GREGORIAN: 0, _NEPALI: -681, "ethiopian": 92, "afghan": 255}
_COUNTRIES = {"NP": _NEPALI, "ET": "ethiopian", "AF": "afghan"}
_OF_IPUMS = regex(f"(?i)dobcmc_({'|'.join(_COUNTRIES)})")


def read_windows(women: Women) -> None:
    """Makes the table `windows`: woman, born, entry, exit, interview, and the shift from her calendar.

    Her exit is the earliest of her own, her interview and --interview.
    """
    table, roles = women.rows, women.roles
    calendars = _Calendars(table, roles)
    women.conventions.is_foreign = set(calendars.names) != {_GREGORIAN}
    women.conventions.has_codes_like_years = _NEPALI in calendars.names
    names = {role: name for role in _ROLES if (name := roles.find(table, role))}
    dates = Dates(table, _ROLES, women.conventions)
    end = "interview" if "interview" in names else "exit"
    remedies = {"born": "Fill it in, or leave her out with --missing CODE ('' for an empty field)"}
    if not roles.options.interview:
        if end not in names:
            raise roles.missing(table, "interview")
        remedies[end] = "Fill it in, or give --interview DATE for the women who have none"
    written = dict.fromkeys(_ROLES, "cast(null as integer)")
    for role, name in names.items():
        month = dates.required(name, remedies[role]) if role in remedies else dates.read(name).month
        written[role] = women.own(name, month)
    latest = f"own_{end}" if end in remedies else None
    table.connection.execute(
        f"""create table windows as
        select
            woman, {calendars.shift(latest)} as shift, own_interview is not null as has_own,
            own_born + shift as born,
            {f"{latest} + shift" if latest else _stated_interview(women)} as common_end,
            coalesce(own_interview + shift, common_end) as interview,
            coalesce(own_entry + shift, born) as entry,
            coalesce(own_exit + shift, interview) as leaves,
            least(leaves, interview, common_end) as exit
        from (
            select *, {", ".join(f"{month} as own_{role}" for role, month in written.items())}
            from {women.first_rows.source}
        )"""
    )
    _check(women, table.over("select woman as line, * from windows"), calendars, names["born"])


def _check(women: Women, windows: Records, calendars: "_Calendars", born: str) -> None:
    options, notes, is_to_come = (
        women.roles.options,
        women.roles.account.notes,
        f"interview > {this_month()}",
    )
    ((is_shifted, has_no_use, to_come, last),) = windows.select(
        f"bool_or(shift <> 0), bool_and(has_own and interview <= common_end), count_if({is_to_come}), "
        "max(interview)"
    )
    if is_shifted:
        notes.append(calendars.note())
    if options.interview and has_no_use:
        raise unused(windows.file, "--interview", "every woman has her own, and none is later")
    windows.refuse_any(
        [
            Fault(
                f"{is_to_come} and shift <> 0",
                "the interview lies in the future, once it is made Gregorian",
                "Check --calendar, and give --interview as a Gregorian date",
            ),
            Fault("interview < born", "the interview is before the woman's birth", "Correct it"),
            Fault("entry > interview", "the entry is after the interview", "Correct it"),
            Fault("leaves < entry", "the exit is before the woman's birth or entry", "Correct it"),
        ]
    )
    if to_come and not options.calendar:
        notes.append(
            f"Warning: {to_come:,} interviews lie in the future. If the dates are in another "
            "calendar, give --calendar."
        )
    if last < _FIRST_SURVEYS and women.rows.some(born, 1)[0].isdecimal():
        notes.append(
            f"Warning: the last interview is in {year_of(last)}, as the numbers count months from "
            "1900. Stata's monthly dates count from 1960: add 721 to those."
        )


def _stated_interview(women: Women) -> int:
    options = women.roles.options
    text = options.interview or ""
    women.conventions.needs_order |= bool(DAY_AND_MONTH.match(text))
    month = month_of(text, options.date_order)
    if month is None or (text.isdigit() and 1900 <= int(text) < 2200):
        raise RecordError(women.rows.file, f"--interview is '{text}', which names no month", FORMS)
    return month


class _Calendars:
    """Each row's calendar: as --calendar says, else by DHS's country code."""

    def __init__(self, table: Records, roles: Roles) -> None:
        self._is_stated, born = bool(roles.options.calendar), roles.need(table, "born")
        self.names, self._why = [roles.options.calendar or _GREGORIAN], "as --calendar says"
        code = next((name for name in table.header if plain(name) in DHS.roles["round"]), None)
        if self._is_stated:
            pass
        elif code:
            names = [_COUNTRIES.get(text[:2].upper(), _GREGORIAN) for text in table.texts(code)]
            self.names, self._why = list(table.tally(code, names)), f"by the country in {code}"
            self._shift = table.mapped(code, [_SHIFTS[name] for name in names])
            return
        elif own := _OF_IPUMS.fullmatch(born):
            self.names, self._why = [_COUNTRIES[own[1].upper()]], f"by the name {born}"
        elif not roles.months_beside(table.header, "born") and table.count(
            table.has(born, lambda text: is_code_between(text, this_month() + 1, 1900))
        ):  # of the calendars that surveys use, only Nepal's has such codes
            self.names, self._why = [_NEPALI], "since the women's births lie in our future"
        self._shift = str(_SHIFTS[self.names[0]])

    def shift(self, interview: str | None) -> str:
        """Nepal's survey of 1996 counts from its year 2000. Codes between its two ranges are ours."""
        is_ours = f"{interview} <= {this_month()}" if interview and not self._is_stated else "false"
        return f"""case
            when {self._shift} <> {_SHIFTS[_NEPALI]} then {self._shift}
            when {interview or "own_born"} < 900 then {_SHIFTS[_NEPALI] + 1200}
            when {is_ours} then 0
            else {_SHIFTS[_NEPALI]}
        end"""

    def note(self) -> str:
        which = " and ".join(sorted({name.title() for name in self.names if name != _GREGORIAN}))
        return (
            f"{'Warning: t' if 'future' in self._why else 'T'}ook the dates to be in the {which} "
            f"calendar, {self._why}, and made them Gregorian."
            + ("" if self._is_stated else " If they are so already, give --calendar gregorian.")
        )
