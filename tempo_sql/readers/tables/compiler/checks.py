"""The checks that need a table's cells or labels. The gate has those that need only its facts."""

import numpy as np
from numpy.typing import NDArray

from tempo_sql.errors import InputError
from tempo_sql.readers.tables.compiler.cells import Marks, Numerals
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.labels import misfit
from tempo_sql.readers.tables.compiler.series import Series, is_fitting
from tempo_sql.readers.tables.compiler.sums import PART, SUM, keys_of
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
    if "misfit" not in job.said:
        return
    found = job.query.rows(
        f"""select position, misfit from placed
        where population is not null and {job.column("dropped")} is null and not {is_fitting(job)}
            and (number is not null or is_stray)
        order by position limit 1"""
    )
    for position, name in found:
        remedy = f'Say what it means under [table.labels."{name}"]'
        raise misfit(job, name, job.place(position).labels[name], remedy)


def check_cells(job: Job, numerals: Numerals, marks: Marks) -> None:
    """Refuses the cells that are used and cannot be what they are said to be, and names strays."""
    is_rate = f"measure = 'rate' and {job.column('age')} <> 'total'"
    is_count = f"measure in ('births', 'women') and {job.column('scale')} is null"
    is_grouped = f"regexp_full_match(text, '[1-9][0-9]{{0,2}}[{numerals.decimal_mark}][0-9]{{3}}')"
    rows = job.query.rows(
        f"""select
            min(position) filter ({is_in("text", numerals.unsure)}),
            min(position) filter (number < 0),
            arg_min((position, {job.column("per")}), position)
                filter ({is_rate} and number > coalesce({job.column("per")}::double, 1)),
            count(*), count(*) filter (is_stray),
            arg_min((position, population, year), position, {_MOST_STRAYS}) filter (is_stray),
            bool_or({marks.is_unread_dash}),
            -- Counts are written plainly up to 999, and then with a mark between thousands.
            if(
                bool_and({is_count} and if(number = floor(number), number < 1000, {is_grouped}))
                    and count(*) filter (number > floor(number)) > 2
                    and max(number) filter (number > floor(number)) < max(number),
                min(position) filter (number > floor(number)), null
            )
        from numbers where reason is null and not is_extra group by target order by target"""
    )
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
            per = float(excess[1])
            remedy = f"Correct it; if these are not rates per {per:,.15g}, give --per or --measure"
            raise job.fault(
                excess[0], "{cell} would be more than one birth a year for each woman", remedy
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
    [(conflicts, count, is_level)] = job.query.rows(
        f"""select
            min(position, {_MOST_REMARKS}) filter (is_in_conflict), count(*) filter (is_in_conflict),
            min(amount) = max(amount) and count(amount) = count(*) and count(*) < 0.9 * sum(numbers)
        from merged where not is_extra"""
    )
    if conflicts:
        raise _conflict(job, conflicts, count)
    if is_level and not job.table.each_row:
        repeats = (
            "select position from numbers anti join merged using (position) where reason is null"
        )
        cause = "repeats a row, and every row has the same number, as if each were one birth"
        remedy = f'If so, write each_row = "birth" in {IN_A_RECIPE}'
        raise job.fault(job.query.rows(f"{repeats} order by 1 limit 1")[0][0], cause, remedy)


def _conflict(job: Job, firsts: list[int], count: int) -> InputError:
    keys = [*keys_of(job), "added_sex", *job.addends.values()]
    pairs = job.query.rows(
        f"""select one.position, min(other.position)
        from numbers as one join numbers as other
            on {" and ".join(f"one.{key} is not distinct from other.{key}" for key in keys)}
        where {is_in("one.position", firsts)} and other.reason is null
            and other.amount is distinct from one.amount
        group by all order by 1"""
    )
    (one, other), *further = ([job.place(it) for it in pair] for pair in pairs)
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
    for at, (name, column) in enumerate(job.addends.items()):
        by_target: dict[str, dict[str, None]] = {}
        for kind, use in series.taken():
            if (label := kind.parts[at]) and not use.is_extra:
                by_target.setdefault(use.target, {})[label] = None
        job.steps += [f"{name} added up"] * bool(by_target)
        for target, labels in by_target.items():
            if target == "rate" and len(labels) > 1:
                cause = f"the rates of {name!r} cannot be added up, as each has its own women"
                remedy = f"Load births and women, or make populations of them with --column '{name}=region'"
                raise InputError(job.file, cause, remedy)
            if len(labels) < 3 or "sum" in job.table.accept:
                continue
            if total := total_among(job, column, f"target = '{target}'"):
                label, is_sure = total
                cause = f"{label} in {name!r} is the sum of the others, and would count twice"
                remedy = f"Take it alone with --filter '{name}={label[1:-1]}'"
                if is_sure:
                    raise InputError(job.file, cause, remedy)
                job.ledger.warn(f"{cause} if it is their total. {remedy}")


def total_among(job: Job, column: str, condition: str) -> tuple[str, bool] | None:
    """Returns the label in a column of `merged` that is the sum of the others, and whether surely."""
    select = f"select {column}, coalesce(sum(amount), 0) from merged where {condition}"
    sums = dict(job.query.rows(f"{select} group by all order by min(position)"))
    largest = max(sums, key=sums.__getitem__, default=None)
    if largest is None or abs(2 * sums[largest] - sum(sums.values())) > 2 * _SHARE * sums[largest]:
        return None
    other = next((label for label in sums if label != largest), None)
    own, rest = (f"sum(if({column} = {value(label)}, amount, 0))" for label in (largest, other))
    keys = ", ".join(key for key in keys_of(job) if key != column)
    groups = job.query.rows(
        f"select sum(amount), {own}, {rest} from merged where {condition} group by {keys}"
    )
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


def check_shares(job: Job) -> None:
    """No part is greater than its total, and what is added up meets the file's own sum."""
    keys = " and ".join(f"aside.{key} is not distinct from figures.{key}" for key in keys_of(job))
    rows = job.query.rows(
        f"""select reason, aside.population, left(aside.year, 4)::integer,
            arg_min((value, amount), aside.position)
        from numbers as aside join figures on {keys}
        where reason in ({value(PART)}, {value(SUM)}) and aside.target <> 'rate' and not is_extra
            and if(reason = {value(PART)}, amount - value, abs(amount - value)) > {_SHARE} * value + {_FEW}
        group by all order by all"""
    )
    texts = {
        PART: "a part of {1:,.15g} is greater than its total of {0:,.15g}",
        SUM: "parts add up to {0:,.15g}, but the file's total is {1:,.15g}",
    }
    for reason, population, year, numbers in rows[:_MOST_REMARKS]:
        job.ledger.warn(f"{population}, {year}: {texts[reason].format(*numbers)}", population, year)
    if len(rows) > _MOST_REMARKS:
        job.ledger.warn(f"{len(rows) - _MOST_REMARKS:,} more years have the same fault")
