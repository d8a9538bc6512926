"""Fills in the steps of `sql/` that take each number to the plain table."""

from collections.abc import Iterator

from tempo_sql.readers.scratch import has_repeats
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.series import Series
from tempo_sql.readers.tables.query import is_in, value
from tempo_sql.readers.tables.recipes.meanings import span_of
from tempo_sql.readers.tables.spans import age_groups
from tempo_sql.solvers.ages import WIDEST_AGE_GROUP

_KEY = "population, target, year, step, definition, edition, birth_order"


def add_numbers(job: Job, series: Series) -> None:
    table = job.table
    ages = list(
        {kind.step: None for kind, use in series.uses if kind.step and use.target == "rate"}
    )
    groups = zip(ages, age_groups(list(map(span_of, ages)), table.open_width), strict=True)
    widths = {age: group.width for age, group in groups if group and group.width}
    narrow = [age for age, width in widths.items() if width < WIDEST_AGE_GROUP]
    has_tfr = any(kind.measure == "tfr" for kind in series.kinds)
    width_of_share = "1"
    if table.rates_sum_to_tfr and widths:
        job.steps.append("each age group is its part of the TFR, and is divided by its width")
        width_of_share = f"coalesce((map {widths})[step], 1)"
    job.add_step(
        "numbers",
        unplaced=value("of another population" if table.population else "of no region"),
        total_is_tfr=value(bool(table.total_rate_is_tfr or table.rates_sum_to_tfr)),
        is_narrow_age=is_in("step", [*narrow, "unknown"] if has_tfr else []),
        width_of_share=width_of_share,
    )


def add_merged(job: Job, series: Series) -> bool:
    """Returns whether cells may have to be merged or added up. Mostly each is a figure."""
    has_sums = any(use.added_sex or use.order_parts > 1 for _, use in series.uses)
    if has_sums or job.addends or job.table.each_row or job.is_monthly or _has_repeats(job):
        job.add_step("merged")
        job.query.store("merged")
        return True
    columns = "select *, flag as flags, (number is not null)::integer as numbers"
    job.query.add(
        "merged", "No two cells say the same", columns, "from numbers where reason is null"
    )
    return False


def _has_repeats(job: Job) -> bool:
    return has_repeats(job.query.table(f"select hash({_KEY}) from numbers where reason is null"))


def add_figures(job: Job, series: Series, is_merged: bool) -> None:
    if not is_merged:
        job.query.add(
            "figures",
            "Nothing is added up",
            f"select {_KEY}, amount as value, flags, line, position from merged",
        )
        return
    needs_every_part = job.table.absent in (None, "missing") and not job.table.each_row
    job.add_step(
        "figures", parts_in_sum=" * ".join(_parts(job, series)) if needs_every_part else "0"
    )


def _parts(job: Job, series: Series) -> Iterator[str]:
    """Yields the factors of the number of parts in a row's sum."""
    yield "order_parts * if(added_sex is null, 1, 2)"
    for at, name in enumerate(job.addends):
        counts = {target: len(labels) for target, labels in series.parts(at).items()}
        count = f"(map {counts})[target]" if counts else "1"
        if job.table.roles.get(name) in ("cohort", "age"):
            # The mothers of one age were born in two years.
            count = f"if({value(not job.is_monthly)} and try_cast(step as integer) >= 0, 2, 1)"
        yield f"if(parts[{at + 1}] is null, 1, {count})"


def plain_select(job: Job) -> str:
    """Returns the SELECT that ends the query."""
    terms = {name: value(getattr(job.table, name)) for name in ("open_width", "projected_from")}
    return job.sql("by_month" if job.is_monthly else "by_age", **terms)
