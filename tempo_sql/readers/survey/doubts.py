"""Columns that have no role, but look as if they should. Each could change the rates, so it stops."""

import re
import shlex
from collections.abc import Sequence

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.numbers import is_number
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.birth_dates import same_month_counts
from tempo_sql.readers.survey.births import Births
from tempo_sql.readers.survey.design import Design
from tempo_sql.readers.survey.names import BORN_OF_WOMEN, plain
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.table import Table, without_point
from tempo_sql.readers.survey.women import Women

_LIVE = re.compile(r"(?i)live[ -]?b|born alive")
_WFS_WEIGHT = "v006"
_COUNT = re.compile(r"(\d\d?)(\.0)?")
_OF_LIVE_BIRTHS_ONLY = re.compile(r"b[23]([_$.]\d+)?|bh4[cy]|ccdob|kiddobcmc.*")


def doubt_sex(women: Women) -> None:
    table, roles = women.table, women.roles
    if plain(roles.need(table, "born")) in BORN_OF_WOMEN:
        return
    for name in _varied(table, roles, "sex"):
        if not table.varies_within(name, women.of_rows):  # else it is the children's
            raise _of_sex(table, name)


def doubt_cells(table: Table, roles: Roles) -> None:
    for name in _varied(table, roles, "sex"):
        raise _of_sex(table, name)
    for name in _varied(table, roles, "outcome"):
        raise _of_outcome(table, [name], name)
    for name in _varied(table, roles, "weight"):
        roles.account.notes.append(f"Warning: {name} is not used. Cells take no weights.")


def doubt_design(women: Women, design: Design) -> None:
    table, roles = women.table, women.roles
    weight = roles.find(table, "weight")
    others = [
        name
        for name in _varied(table, roles, "weight")
        if any(map(is_number, table.columns[name][:1000].to_pylist()))
    ]
    if not roles.has_dhs_names:
        others += [n for n in table.header if plain(n) == _WFS_WEIGHT and not roles.stated(n)]
    if others and not weight:
        flags = listed(
            [f"--column {shlex.quote(f'{name}=weight')}" for name in dict.fromkeys(others)], 8
        )
        raise _doubt(table, others[0], "a weight", flags.replace(", ", " or "))
    if weight and plain(weight) in ("weight", "weights") and not roles.stated(weight):
        roles.account.notes += [
            f"Warning: {name} looks like a weight too, but {weight} is the one that is used."
            for name in others
        ]
    rounds = np.zeros(women.count, np.int64) if design.round is None else design.round
    for name in _varied(table, roles, "round"):
        years = [int(text) for text in table.coded(name).texts if re.fullmatch(r"\d{4}", text)]
        is_one_season = len(years) == 2 and abs(years[0] - years[1]) == 1
        matters = roles.options.window or design.cluster is not None
        if matters and not is_one_season and table.varies_within(name, rounds[women.of_rows]):
            remedy = f"--column {shlex.quote(f'{name}=round')}"
            raise _doubt(table, name, "the round of a survey", remedy)


def doubt_births(women: Women, births: Births) -> None:
    roles, columns = women.roles, births.columns
    if _OF_LIVE_BIRTHS_ONLY.fullmatch(plain(columns[0])):
        return
    is_wide = len(columns) > 1
    table = births.table if is_wide else births.table.keep(births.has_birth)
    for look in ("babies",) if births.is_filtered else ("outcome", "babies"):
        # Beside slots for births, only numbered columns can be about them, and those vary together.
        families: dict[str, list[str]] = {}
        for name in _unnamed(table, roles, look):
            families.setdefault(re.sub(r"\d+$", "*", name) if is_wide else name, []).append(name)
        for pattern, names in families.items():
            if (is_wide and pattern in names) or not _vary(table, names):
                continue
            if look == "outcome" and not all(map(_LIVE.match, _levels(table, names))):
                raise _of_outcome(table, names, pattern)
            if look == "babies" and _count_babies(table, names, births):
                remedy = f"--column {shlex.quote(f'{pattern}=births')}"
                raise _doubt(table, names[0], "the number of babies in a delivery", remedy, pattern)


def _count_babies(table: Table, names: Sequence[str], births: Births) -> bool:
    """Not as flags, nor if twins have a row each, nor as the mother's number of children."""
    if len(births.columns) > 1:
        return any("2" in map(without_point, table.coded(name).texts) for name in names)
    mothers = births.mothers[births.has_birth]
    texts, codes = table.coded(names[0])
    counts = np.array([int(m[1]) if (m := _COUNT.fullmatch(text)) else 1 for text in texts])[codes]
    alike = same_month_counts(mothers, table.identities(births.columns[0]).astype(np.int32))
    is_her_total = (counts == np.bincount(mothers)[mothers]).mean() > 0.9
    return bool((counts > alike).any() and not is_her_total)


def _varied(table: Table, roles: Roles, look: str) -> list[str]:
    return [name for name in _unnamed(table, roles, look) if _vary(table, [name])]


def _unnamed(table: Table, roles: Roles, look: str) -> list[str]:
    """The columns of this look that have no role, and that no option names."""
    named = {
        column
        for name in roles.factors(table.header)
        for column in roles.columns(table.header, name)
    }
    return [
        name
        for name, seen in table.looks.items()
        if seen == look
        and not (name in named or roles.stated(name) or roles.account.roles_of(table.file, name))
    ]


def _vary(table: Table, names: Sequence[str]) -> bool:
    texts = {text for name in names for text in table.columns[name].unique()[:3].to_pylist()}
    return len(set(map(without_point, texts)) - {""}) > 1


def _levels(table: Table, names: Sequence[str]) -> list[str]:
    texts = {without_point(text) for name in names for text in table.levels(name).texts}
    return sorted(texts - {""})


def _of_sex(table: Table, name: str) -> InputError:
    remedy = f"--filter {shlex.quote(f'{name}=VALUE')} to keep the women, {_values(table, [name])}"
    return _doubt(table, name, "a sex, so men may be among the women", remedy)


def _of_outcome(table: Table, names: Sequence[str], pattern: str) -> InputError:
    values = _values(table, names)
    remedy = f"--filter {shlex.quote(f'{pattern}=VALUE')} to keep her live births, {values}"
    return _doubt(table, names[0], "an outcome, so not all may be live births", remedy, pattern)


def _values(table: Table, names: Sequence[str]) -> str:
    return f"with one of {listed(table.categories(names), 8) or 'its values'}"


def _doubt(table: Table, name: str, what: str, remedy: str, pattern: str = "") -> InputError:
    ignore = shlex.quote(f"{pattern or name}=ignore")
    cause = f"{name} has no role, but looks like {what}"
    return InputError(table.file, cause, f"Give {remedy}; or set it aside with --column {ignore}")
