"""The checks that need a table's cells or labels. The gate has those that need only its facts."""

from itertools import chain

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tempo_sql.errors import InputError
from tempo_sql.readers.dropped_ages import find_dropped_age
from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.relations import cells_of, grid_cells
from tempo_sql.readers.tables.compiler.cells import Marks, Numerals
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.labels import misfit
from tempo_sql.readers.tables.compiler.series import Series
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.query import is_in, value
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE
from tempo_sql.readers.tables.refusals import NO_DECIMAL, NO_PER, RecipeMismatchError

# Offices round or perturb small cells, so a total may be off by a share and by a few.
_SHARE, _FEW = 0.01, 5
_STRAY_CELLS, _STRAY_SHARE = 3, 0.005
_MOST_STRAYS, _MOST_REMARKS = 20, 5


def check_labels(job: Job) -> None:
    """Refuses a number whose label has no meaning."""
    found = job.query.rows(
        """select position, misfit from placed
        where misfit is not null and population is not null and dropped is null
            and (number is not null or is_stray)
        order by position limit 1"""
    )
    for position, name in found:
        remedy = f'Say what it means under [table.labels."{name}"]'
        raise misfit(job, name, job.place(position).labels[name], remedy)


def check_cells(job: Job, numerals: Numerals, marks: Marks) -> None:
    """Refuses the cells that are used and cannot be what they are said to be, and names strays."""
    terms = {"is_unsure": is_in("text", numerals.unsure), "is_unread_dash": marks.is_unread_dash}
    rows = job.rows("faulty_cells", most_strays=_MOST_STRAYS, **terms)
    for unsure, negative, excess, cells, count, strays, has_dash, grouped in rows:
        if unsure:
            raise job.fault(unsure, *NO_DECIMAL)
        if negative:
            remedy = "Correct it, or leave it blank if it stands for a missing number"
            raise job.fault(negative, "{cell} is negative", remedy)
        _name_strays(job, strays or [], count, cells)
        if has_dash:
            job.ledger.warn("'-' is read as missing; if it means none, give --dash zero")
        if grouped and job.table.decimal and "shape" not in job.table.accept:
            place = job.place(grouped)
            cause = f"{place.words} looks like thousands, but the recipe has a decimal {job.table.decimal}"
            raise RecipeMismatchError(
                place.file, cause, "Give the other --decimal", line=place.line
            )
        if excess and not excess[1]:
            raise InputError(job.file, *NO_PER)
        if excess:
            position, per = excess
            remedy = f"Correct it; if these are not rates per {per:,.15g}, give --per or --measure"
            raise job.fault(
                position, "{cell} would be more than one birth a year for each woman", remedy
            )


def _name_strays(job: Job, strays: list[tuple[int, str, str]], count: int, cells: int) -> None:
    if count > max(_STRAY_CELLS, _STRAY_SHARE * cells) or 4 * count > cells:
        cause = f"{{cell}} is no number, like {count:,} of {cells:,} cells"
        remedy = (
            "Correct them, with one decimal mark throughout, or list them as missing in a recipe"
        )
        raise job.fault(strays[0][0], cause, remedy)
    for position, population, year in strays:
        place = job.place(position)
        message = f"line {place.line}: " * bool(place.line) + place.words
        job.ledger.warn(f"{message} is no number and is left missing", population, int(year[:4]))
    if count > _MOST_STRAYS:
        job.ledger.warn(f"{count - _MOST_STRAYS:,} more cells are no numbers")


def check_repeats(job: Job) -> None:
    """Refuses two numbers for one key, and repeats that may be one birth each."""
    [(has_conflicts, is_level)] = job.query.rows(
        """select bool_or(is_in_conflict),
            min(amount) = max(amount) and count(amount) = count(*) and count(*) < 0.9 * sum(numbers)
        from merged where not is_extra"""
    )
    if has_conflicts:
        raise _conflict(job)
    if is_level and not job.table.each_row:
        repeats = (
            "select position from numbers anti join merged using (position) where reason is null"
        )
        cause = "repeats a row, and every row has the same number, as if each were one birth"
        remedy = f'If so, write each_row = "birth" in {IN_A_RECIPE}'
        raise job.fault(job.query.rows(f"{repeats} order by 1 limit 1")[0][0], cause, remedy)


def _conflict(job: Job) -> InputError:
    pairs = job.rows("conflicts", most=_MOST_REMARKS)
    (one, other), *further = ([job.place(it) for it in pair[:2]] for pair in pairs)
    count = pairs[0][2]
    place = f"line {one.line}" if one.line else "an earlier cell"
    cause = f"repeats the population, year and age of {place} with another number"
    if one.line and one.line == other.line:
        cause = "has two numbers for one population, year and age"
    if name := next((name for name in one.labels if one.labels[name] != other.labels[name]), None):
        cause += f", under {listed([one.labels[name], other.labels[name]])} in {name!r}"
    cause += f": {other.words}"
    if lines := [f"{a.line} and {b.line}" for a, b in further if a.line != b.line]:
        cause += f". So do lines {', '.join(dict.fromkeys(lines))}"
        cause += f", and {count - len(pairs):,} more" * (count > len(pairs))
    remedy = f"Remove one of them, or tell them apart in {IN_A_RECIPE}"
    return InputError(other.file, cause, remedy, line=other.line)


def check_addends(job: Job, series: Series) -> None:
    """Rates of groups are never added, nor is a total added to its own parts."""
    for at, name in enumerate(job.addends):
        job.steps += [f"{name} added up"] * bool(series.parts(at))
        for target, labels in series.parts(at).items():
            if target == "rate" and len(labels) > 1:
                cause = f"the rates of {name!r} cannot be added up, as each has its own women"
                remedy = f"Load births and women, or make populations of them with --column '{name}=region'"
                raise InputError(job.file, cause, remedy)
            if len(labels) < 3 or "sum" in job.table.accept:
                continue
            if total := total_among(job, f"parts[{at + 1}]", target):
                label, is_sure = total
                cause = f"{label} in {name!r} is the sum of the others, and would count twice"
                remedy = f"Take it alone with --filter '{name}={label[1:-1]}'"
                if is_sure:
                    raise InputError(job.file, cause, remedy)
                job.ledger.warn(f"{cause} if it is their total. {remedy}")


def total_among(job: Job, column: str, target: str) -> tuple[str, bool] | None:
    """Returns the label in a column of `merged` that is the sum of the others, and whether surely."""
    source = f"from merged where target = '{target}' and not is_extra"
    select = f"select {column}, coalesce(sum(amount), 0) {source}"
    sums = dict(job.query.rows(f"{select} group by all order by min(position)"))
    largest = max(sums, key=sums.__getitem__, default=None)
    if largest is None or abs(2 * sums[largest] - sum(sums.values())) > 2 * _SHARE * sums[largest]:
        return None
    other = next((label for label in sums if label != largest), None)
    own, rest = (f"sum(if({column} = {value(label)}, amount, 0))" for label in (largest, other))
    keys = "year, step, definition, birth_order" + ", population" * (column != "population")
    groups = job.query.rows(f"select sum(amount), {own}, {rest} {source} group by {keys}")
    verdict = is_sum_of_others(*np.nan_to_num(np.array(groups, dtype=float)).T)
    return (largest, verdict == "surely") if verdict else None


def is_sum_of_others(
    whole: NDArray[np.float64], own: NDArray[np.float64], other: NDArray[np.float64]
) -> str | None:
    """Returns "surely" if one part is half of every group's sum, or "perhaps" if that may be chance.

    It may be where the share of the `other` part is fixed.
    """
    if (whole > 0).sum() < 3 or not np.isclose(2 * own, whole, rtol=_SHARE).all():
        return None
    shares = (other / np.maximum(whole, 1))[whole >= whole.mean()]
    return "surely" if np.ptp(shares) > 5 * _SHARE * shares.mean() else "perhaps"


def check_dropped_ages(job: Job, contents: Contents, plain: pa.Table) -> None:
    """Refuses a recipe that passes over a run of ages, unless it says so."""
    table = job.table
    if "shape" in table.accept or any(table.roles.get(name) == "age" for name in table.filter):
        return

    def cells() -> pa.Table:
        own = (grid_cells(it.name, it.within(table.range).grid, None) for it in job.pages)
        return pa.concat_tables(own) if job.pages else cells_of(contents)

    labels = {name: job.columns[name].labels_and_codes(own)[0] for name, own in job.texts.items()}
    if dropped := find_dropped_age(plain, cells, chain(*labels.values()), job.dropped_ages):
        name = next((name for name, own in labels.items() if dropped.label in own), "NAME")
        remedy = f"If they are the mothers' ages, give --column '{name}=age'"
        if table.roles.get(name) == "age":
            remedy = f'Give {dropped.label!r} an age, or "drop"'
        remedy += f'; if the reading is right, write accept = ["shape"] in {IN_A_RECIPE}'
        raise InputError(job.file, dropped.cause, remedy, line=dropped.line if job.pages else None)


def check_shares(job: Job) -> None:
    """No part is greater than its total, and what is added up meets the file's own sum."""
    rows = job.rows("faulty_totals", share=_SHARE, few=_FEW)
    for is_part, population, year, (own, other) in rows[:_MOST_REMARKS]:
        text = f"parts add up to {own:,.15g}, but the file's total is {other:,.15g}"
        if is_part:
            text = f"a part of {other:,.15g} is greater than its total of {own:,.15g}"
        job.ledger.warn(f"{population}, {year}: {text}", population, year)
    if len(rows) > _MOST_REMARKS:
        job.ledger.warn(f"{len(rows) - _MOST_REMARKS:,} more years have the same fault")
