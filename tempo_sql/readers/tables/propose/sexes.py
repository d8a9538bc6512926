"""Whose numbers they are: women or men, mothers or fathers, girls or boys, live or stillborn."""

import numpy as np

from tempo_sql.readers.tables.folding import fold, listed
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import reads_as_age
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.years import without_dates
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Column, Draft
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import REGION_ROLES

ONLY_FATHERS = "the table has no ages of mothers, only of fathers"
_CODES = {
    **dict.fromkeys(("f", "w", "k", "v", "2", "no"), "female"),
    **dict.fromkeys(("m", "h", "1"), "male"),
    **dict.fromkeys(("t", "hm", "mf", "0", "3", ""), "total"),
}


def is_of_fathers(text: str) -> bool:
    return words.FATHER.occur_in(text) and not words.MOTHER.occur_in(text)


def keep_mothers_and_live_births(draft: Draft) -> None:
    any_births = words.TOTAL | words.BIRTHS | words.STILLBORN | words.COUNT
    for column in draft.free:
        if len(column.labels) > MOST_LABELS or column.role or column.is_named(words.REGION):
            continue
        fathers = [is_of_fathers(label) for label in column.labels]
        is_vouched = draft.age is not None and draft.age.is_named(words.MOTHER)
        is_unvouched = column.own.place == "header" and not is_vouched
        if all(fathers) and is_unvouched:
            draft.doubt(ONLY_FATHERS, "Download it by the mother's age")
        elif words.MOTHER.occur_among(column.labels) or is_unvouched:
            draft.drop(column, fathers, "of fathers")
        live = list(map(words.LIVE.occur_in, column.labels))
        if any(live) and words.STILLBORN.occur_among(column.labels):
            gone = [any_births.make_up(it) and not live[at] for at, it in enumerate(column.labels)]
            draft.drop(column, gone, "not only live births")


def sex_in(label: str) -> str | None:
    is_female, is_male = words.FEMALE.occur_in(label), words.MALE.occur_in(label)
    if is_female != is_male:
        return "female" if is_female else "male"
    return "total" if is_female else None


def _sexes(column: Column, is_sex: bool) -> list[str | None]:
    labels = list(map(without_dates, column.labels))  # as in "F_2019"
    codes = {"no": "female"} if words.MALE.occur_among(column.labels) else {}
    if is_sex:
        written, codes = set(labels), dict(_CODES)
        if {"h", "m"} <= written or ({"v", "m"} <= written and fold(column.own.name) == "sexo"):
            codes |= {"m": "female", "v": "male"}  # mujeres, and hombres or varones
        if "n" in written and len(written & {"f", "m"}) == 1:
            codes |= {"n": "female", "f": "male"}  # nő and férfi, or naiset and miehet
        if "2" not in written:  # only ISO 5218's 1 and 2 are safe to read
            codes = {code: sex for code, sex in codes.items() if not code.isdigit()}

    def sex_of(label: str, code: str) -> str | None:
        if sex := codes.get(without_dates(label) or fold(label)) or sex_in(label):
            return sex
        if words.TOTAL.occur_in(label) or label == column.own.total:
            return "total"
        by_code = codes.get(fold(code)) if code.isalpha() else None
        return "unknown" if words.UNKNOWN.occur_in(label) else by_code

    return list(map(sex_of, column.labels, column.own.codes or column.labels))


def _find_sex(draft: Draft) -> tuple[Column, list[str | None]] | None:
    found, free = [], draft.free
    for column in draft.columns:
        is_offered = column in free or column.given in ("sex", "age", "year")
        if not is_offered or column.role in REGION_ROLES:
            continue
        letters = set(map(without_dates, column.labels[:100]))
        is_lettered = {"m", "f"} <= letters <= {"m", "f", "t", "total"}
        is_sex = column.given == "sex" or column.is_named(words.SEX) or is_lettered
        is_short = len(column.labels) > 1 or len(words_in(column.labels[0])) < 4
        share = column.share(sex_in) if is_short or is_sex else 0
        if is_sex or share >= 0.3:
            sexes = _sexes(column, is_sex and column is not draft.age)
            rank = (column.given == "sex", len(set(sexes) - {None}), is_sex, share)
            found += [(rank, column, sexes)] if any(sexes) else []
    return max(found, key=lambda entry: entry[0])[1:] if found else None


def propose_sex(draft: Draft, measures: set[str]) -> None:
    found = _find_sex(draft)
    has_stocks = bool(measures & {"women", "exposure"})
    if found is None:
        _check_is_not_of_men(draft, measures)
        if has_stocks:
            _check_is_of_women(draft, measures)
        return
    column, sexes = found
    is_child = column.is_named(words.CHILD) or any(map(words.CHILD.make_up, column.labels))
    if not is_child and _only_speaks_of_women(column, sexes, measures):
        column.role = column.role or "category"
    elif has_stocks or (column.key not in draft.table.filter and set(sexes) - {"total", None}):
        column.role = column.role or "sex"
        column.say("child" if is_child and not has_stocks else "sex", sexes)
        if len(sexes) == 1 and measures == {"births"}:
            remedy = f"Download both sexes, or give --column '{column.key}=ignore' if it has them"
            draft.doubt(f"has the births of one sex only: {listed(column.labels)}", remedy)
        if has_stocks and "2" in column.labels and "1" in column.labels:
            draft.warnings.append(f"in {column.key!r}, 2 is taken for women, as ISO 5218 has it")
        if None in sexes:
            _settle_the_sexless(draft, column, sexes)


def _only_speaks_of_women(column: Column, sexes: list[str | None], measures: set[str]) -> bool:
    """As "Rate, females 15-19" and "Births | Women" do, with no other sex to set apart."""
    if "male" in sexes or "female" not in sexes:
        return False
    if measures == {"births"} and not any(map(reads_as_age, column.labels)):
        return False
    others = {sex for at, sex in enumerate(sexes) if not words.TFR.occur_in(column.labels[at])}
    may_be_both = bool(measures & {"women", "exposure"}) or column.is_named(words.SEX)
    return "total" not in others or not may_be_both


def _settle_the_sexless(draft: Draft, column: Column, sexes: list[str | None]) -> None:
    """Beside women and men, a label that names neither is a total or something else."""
    seen = draft.seen()
    is_sexed = column.own.where([sex in ("female", "male") for sex in sexes])
    sexed = set(seen["measure"].take(is_sexed).labels)
    is_beside = np.bincount(column.own.index, ~seen.where("measure", *sexed)) == 0
    is_other = [sex is None and bool(it) for sex, it in zip(sexes, is_beside, strict=True)]
    if "births" not in sexed and "female" in sexes:
        draft.drop(column, is_other, "not of women")
    elif "births" not in sexed:
        _doubt_which_are_women(draft, column)
    elif "total" not in sexes:
        known = float(draft.numbers()[is_sexed & seen.where("measure", "births")].sum())
        others, has_both = draft.sums(column)[is_other].sum(), {"female", "male"} <= set(sexes)
        # Beside one sex alone, the total is about twice as much.
        if not np.isclose(others, known, rtol=0.01) if has_both else others < 1.5 * known:
            named = column.said("measure")
            is_open = [it and not own for it, own in zip(is_other, named, strict=True)]
            draft.leave_labels_open(column, is_open, "{labels} is neither a sex nor their total")


def _doubt_which_are_women(draft: Draft, column: Column) -> None:
    cause = f"does not say which of {listed(column.labels)} counts the women"
    draft.doubt(cause, f"Give --filter '{column.key}=VALUE'")


def _check_is_not_of_men(draft: Draft, measures: set[str]) -> None:
    title = " ".join(draft.title)
    if sex_in(title) != "male" or words.MOTHER.occur_in(title):
        return
    if draft.options.measure:
        draft.warnings.append("is read as of women, though its title speaks only of men or boys")
    else:
        remedy = f"Download the women's table, or give --measure {min(measures)} if this is it"
        draft.doubt("is about men or boys, to judge by its title", remedy)


def _check_is_of_women(draft: Draft, measures: set[str]) -> None:
    rows = draft.seen().where("measure", "women", "exposure")
    own = (column.own.take(rows).labels for column in draft.columns if column.given != "ignore")
    constants = [labels[0] for labels in own if len(labels) == 1]
    texts = [*draft.title, *constants, draft.cube.file_name]
    for text in texts:
        if sex_in(text) == "female" or ("women" not in measures and "exposure" in fold(text)):
            draft.expect(text)
            return
    if not (draft.options.measure or given_role(draft.options, *constants)):
        measure = "women" if "women" in measures else "exposure"
        remedy = f"Download it by sex, or give --measure {measure} if it is"
        draft.doubt("does not say that the population it counts is women", remedy)
    for column in draft.free:  # the sexes and their total, in words that are not known
        is_three = len(column.labels) == 3 and not column.role
        if is_three and any(map(words.TOTAL.make_up, column.labels)):
            _doubt_which_are_women(draft, column)
