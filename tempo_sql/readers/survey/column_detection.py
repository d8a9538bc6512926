"""What a column seems to hold, and the refusal of one that has no role but could change the rates."""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from statistics import median

from tempo_sql.errors import RecordError
from tempo_sql.readers.formats.numbers import is_number
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.births import Births
from tempo_sql.readers.survey.design import Design
from tempo_sql.readers.survey.programmes import (
    holds_live_births_only,
    is_of_women_only,
    plain,
    programme_of,
)
from tempo_sql.readers.survey.records import Records, without_point
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.women import Women
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.regexes import regex

_WEIGHT = regex(
    r".*(weight|wgh?t|gewicht)\w*|(\w*_)?p?wt(_\w*|\d*)|\w+wt|p?w|gew|factor|"
    r"(peso|poids|pond|factor_exp|fex|expansion)\w*"
)
_OF_A_BODY = regex("birth|^bw|body|child|baby|kg|gram|over|under|gain|height|nacer")
_SEX = regex(
    r"([a-z]_?|(resp|respondents?|person|dem)_?)?(sex[eo]?|gender)"
    r"(_(of_(the_)?)?r(esp|espondent)?)?|(is_)?(fe)?male"
)
_OF_OTHERS = regex("child|kid|baby|birth|head|^hh|partner|spouse|husband|father|interviewer|prefer")
_LETTERS_OF_SEXES = {"m", "f", "w"}
_MOST_SEXES = 8  # with the codes for no answer
_OUTCOME = regex(
    r"((preg\w*|birth|delivery)_?)?(outcome|result|out)(_of_(the_)?pregnancy)?|p32|"
    r"(is_)?(live_?b(irth|orn)|born_alive|still_?b(irth|orn)|miscarriage|abortion|adopted|biological)"
)
_NO_LIVE_BIRTH = regex(r"miscarr|still ?b(irth|orn)|born dead|abortion|adopted|step ?child")
_BABIES = regex(
    r"(n_?|num_?|number_(of_)?)?(babies\w*|(live_?)?births|born_alive)|"
    r"twins?|multipl(e|icity)|plurality|(nbrn|born)aliv"
)
_ROUND = regex(
    r"(survey_?)?(round|wave|phase|welle)(_?(id|no|number))?|survey(_?(id|name|year))?|sample"
)
_CLUSTER = regex(
    r"(\w*_)?(\w*psu|secu|upm|clust(er)?|conglomerado|grappe)(_?(id|no|number|var)|_\w)?|"
    r"\w*(primary_sampling|sampling_error_computational)_unit\w*"
)
_LIVE = regex(r"(?i)live[ -]?b|born alive")
_WFS_WEIGHT = "v006"


def looks_of(
    header: Sequence[str],
    values: Mapping[str, Collection[str]],
    titles: Mapping[str, str | None] | None = None,
) -> dict[str, str]:
    """Returns the columns that seem a weight, sex, outcome, babies, cluster or round."""
    said = {name: {v.strip().casefold() for v in values.get(name, ())} - {""} for name in header}
    # Numbered columns of sexes are the children's or the household's, unless there is only one.
    sexed = Counter(_stem(name) for name in header if _are_sexes(said[name]))
    looks = {
        name: _look(name, (titles or {}).get(name), said[name], is_alone=sexed[_stem(name)] == 1)
        for name in filter(None, header)
    }
    return {name: look for name, look in looks.items() if look}


def _stem(name: str) -> str:
    """Without the number of its slot."""
    return re.sub(r"[_$.]?\d+$", "", plain(name))


def _look(name: str, title: str | None, said: set[str], *, is_alone: bool) -> str | None:
    names = [plain(re.sub(r"['’]|\(.*", "", text)) for text in (name, title) if text]
    is_weight = any(map(_WEIGHT.fullmatch, names)) or _are_scaled_weights(said)
    if is_weight and not any(map(_OF_A_BODY.search, names)):
        return "weight"
    is_her_own = is_alone and not _OF_OTHERS.search(names[-1])
    is_named = any(_SEX.fullmatch(n) or (n.isalpha() and words.SEX.make_up(n)) for n in names)
    if is_named or (is_her_own and _are_sexes(said)):
        return "sex"
    if any(map(_OUTCOME.fullmatch, [*names, _stem(name)])) or any(map(_NO_LIVE_BIRTH.search, said)):
        return "outcome"
    if _BABIES.fullmatch(_stem(name)):
        return "babies"
    if any(map(_CLUSTER.fullmatch, names)):
        return "cluster"
    return "round" if any(map(_ROUND.fullmatch, names)) else None


def _are_sexes(said: set[str]) -> bool:
    """Both among other answers, or nothing else: the first rows of a sorted file show only one."""
    if not 0 < len(said) <= _MOST_SEXES or said & {"boy", "girl"}:
        return False
    men, women = (set(filter(sex.make_up, said)) for sex in (words.MALE, words.FEMALE))
    return bool(men and women) or said <= men | women | _LETTERS_OF_SEXES


def _are_scaled_weights(said: set[str]) -> bool:
    """Long fractions on both sides of 1."""
    if len(said) < 10 or not all(re.fullmatch(r"\d\d?([.,]\d+)?", text) for text in said):
        return False
    numbers = [float(text.replace(",", ".")) for text in said]
    return median(map(len, said)) > 4 and min(numbers) < 1 < max(numbers) and median(numbers) < 2


def check_sex(women: Women) -> None:
    table, roles = women.rows, women.roles
    if is_of_women_only(roles.need(table, "born")):
        return
    for name in _varied(table, roles, "sex"):
        if not table.varies_within(table.code(name), "woman"):  # else it is the children's
            raise _of_sex(table, name)


def check_cells(table: Records, roles: Roles) -> None:
    for name in _varied(table, roles, "sex"):
        raise _of_sex(table, name)
    for name in _varied(table, roles, "outcome"):
        raise _of_outcome(table, [name], name)
    for name in _varied(table, roles, "weight"):
        roles.account.notes.append(f"Warning: {name} is not used. Cells take no weights.")


def check_design(women: Women, design: Design) -> None:
    table, roles, notes = women.rows, women.roles, women.roles.account.notes
    weight = roles.find(table, "weight")
    others = [n for n in _varied(table, roles, "weight") if any(map(is_number, table.some(n, 100)))]
    if not roles.has_dhs_names:
        others += [n for n in table.header if plain(n) == _WFS_WEIGHT and not roles.stated(n)]
    if others and not weight:
        flags = [f"--column {shlex.quote(f'{name}=weight')}" for name in dict.fromkeys(others)]
        raise _no_role(table, others[0], "a weight", listed(flags, 8).replace(", ", " or "))
    if weight and plain(weight) in ("weight", "weights") and not roles.stated(weight):
        notes += [
            f"Warning: {name} looks like a weight too, but {weight} is the one that is used."
            for name in others
        ]
    notes += [
        f"Warning: {name} looks like a sample's clusters, and without them the limits are too "
        f"narrow. Give --column {shlex.quote(f'{name}=cluster')}."
        for name in ([] if design.has_clusters else _varied(table, roles, "cluster"))
    ]
    for name in (
        _varied(table, roles, "round") if roles.options.window or design.has_clusters else ()
    ):
        years = [int(text) for text in table.some(name, 100) if re.fullmatch(r"\d{4}", text)]
        is_one_season = len(years) == 2 and abs(years[0] - years[1]) == 1
        rows = table.over(f"from {table.source} join design using (woman)")
        if not is_one_season and rows.varies_within(table.code(name), "round"):
            remedy = f"--column {shlex.quote(f'{name}=round')}"
            raise _no_role(table, name, "the round of a survey", remedy)


def check_births(roles: Roles, births: Births) -> None:
    if holds_live_births_only(births.columns[0]):
        return
    is_wide = len(births.columns) > 1
    table = births.rows if is_wide else births.rows.where("line in (select line from deliveries)")
    for look in ["outcome"] * (not births.is_filtered) + ["babies"] * (not births.has_counts):
        # Beside slots for births, only numbered columns can be about them, and those vary together.
        families: dict[str, list[str]] = {}
        for name in _unassigned(table, roles, look):
            families.setdefault(re.sub(r"\d+$", "*", name) if is_wide else name, []).append(name)
        for pattern, names in families.items():
            if (is_wide and pattern in names) or not _vary(table, names):
                continue
            levels = (text for name in names for text in table.tally(name, table.levels(name)))
            if look == "outcome" and not all(map(_LIVE.match, filter(None, levels))):
                raise _of_outcome(table, names, pattern)
            if look == "babies" and _count_babies(table, names, births):
                remedy = f"--column {shlex.quote(f'{pattern}=births')}"
                raise _no_role(
                    table, names[0], "the number of babies in a delivery", remedy, pattern
                )


def _count_babies(table: Records, names: Sequence[str], births: Births) -> bool:
    """Not as flags, nor if twins have a row each, nor as the mother's number of children."""
    if len(births.columns) > 1:
        return any("2" in map(without_point, table.some(name, 100)) for name in names)
    texts = map(without_point, table.texts(names[0]))
    babies = table.mapped(names[0], [int(t) if re.fullmatch(r"\d\d?", t) else 1 for t in texts])
    rows = table.over(
        f"""select {babies} as babies, count(*) over (partition by woman) as her_rows,
            count(*) over (partition by woman, {table.code(births.columns[0])}) as same_date
        from {table.source}"""
    )
    return bool(rows.one("bool_or(babies > same_date) and avg(if(babies = her_rows, 1, 0)) <= 0.9"))


def _varied(table: Records, roles: Roles, look: str) -> list[str]:
    return [name for name in _unassigned(table, roles, look) if _vary(table, [name])]


def _unassigned(table: Records, roles: Roles, look: str) -> list[str]:
    """Returns the columns of this look that have no role, and that no option names."""
    factors = {n for name in roles.factors(table.header) for n in roles.columns(table.header, name)}
    return [
        name
        for name, seen in table.looks.items()
        if seen == look
        and not (name in factors or roles.stated(name) or roles.account.roles_of(table.file, name))
        and plain(name) not in programme_of(table.header).ignore
    ]


def _vary(table: Records, names: Sequence[str]) -> bool:
    return len({without_point(text) for name in names for text in table.some(name, 3)}) > 1


def _of_sex(table: Records, name: str) -> RecordError:
    remedy = f"--filter {shlex.quote(f'{name}=VALUE')} to keep the women, {_values(table, [name])}"
    return _no_role(table, name, "a sex, so men may be among the women", remedy)


def _of_outcome(table: Records, names: Sequence[str], pattern: str) -> RecordError:
    values = _values(table, names)
    remedy = f"--filter {shlex.quote(f'{pattern}=VALUE')} to keep her live births, {values}"
    return _no_role(table, names[0], "an outcome, so not all may be live births", remedy, pattern)


def _values(table: Records, names: Sequence[str]) -> str:
    return f"with one of {listed(table.categories(names), 8) or 'its values'}"


def _no_role(table: Records, name: str, what: str, remedy: str, pattern: str = "") -> RecordError:
    ignore = shlex.quote(f"{pattern or name}=ignore")
    cause = f"{name} has no role, but looks like {what}"
    return RecordError(table.file, cause, f"Give {remedy}; or set it aside with --column {ignore}")
