"""The last steps: each number's fate, one number for each key, and the plain table.

A sum with a missing part is missing.
"""

from collections.abc import Iterator

from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.series import KEYS, Series, is_fitting
from tempo_sql.readers.tables.query import case, is_in, select, value, where
from tempo_sql.readers.tables.recipes.meanings import span_of
from tempo_sql.readers.tables.spans import Bounds, age_groups
from tempo_sql.solvers.ages import WIDEST_AGE_GROUP

PART, SUM = "parts of a total that is used", "of the parts that are added up"
NO_AGE = "of no age"
_HIGHEST_TFR = 15


def keys_of(job: Job) -> list[str]:
    """Returns the columns that tell the plain table's rows apart."""
    further = ("month", "basis", "edition") if job.is_monthly else ("age", "age_definition")
    return ["population", "target", "year", *job.having(*further), "birth_order"]


def add_numbers(job: Job, series: Series) -> None:
    """Adds `numbers`, which has every cell, with the `reason` if it is not used as it stands."""
    table, said = job.table, job.said
    has_tfr = any(kind.measure == "tfr" for kind in series.kinds)
    step = "month" if job.is_monthly else "age"
    is_general = "measure = 'rate' and age = 'total'"
    is_general *= not (job.is_monthly or table.total_rate_is_tfr or table.rates_sum_to_tfr)
    has_rates = any(use.target == "rate" for _, use in series.uses)
    narrow = [age for age, width in _widths(job, series).items() if width < WIDEST_AGE_GROUP]
    shares = {kind.share for kind in series.kinds}
    reason = case(
        ("dropped is not null" * ("dropped" in said), "dropped"),
        (
            "population is null",
            value("of another population" if table.population else "of no region"),
        ),
        (f"not {is_fitting(job)}" * ("misfit" in said), "'of no meaning'"),
        ("target is null", "error('A number is of no known measure')"),
        ("left_out is not null", "left_out"),
        (
            "is_total_only and age <> 'total'" * any(it.is_total_only for _, it in series.uses),
            "'not of women'",
        ),
        ("year is null", "'of no year'"),
        (is_general * has_rates, "'a rate for all ages'"),
        (
            f"measure = 'tfr' and {is_in('age', [*narrow, 'unknown'])}" * has_tfr,
            "'a rate for all ages'",
        ),
        (f"{step} is null" + " and measure <> 'tfr'" * has_tfr, value(f"of no {step}")),
        ("birth_order is null", "'of orders that others cover'"),
        ("is_no_observation" * ("is_no_observation" in said), "'flagged as no observation'"),
        ("is_part" + " or share = 'part'" * ("part" in shares), value(PART)),
        ("share = 'sum'" * ("sum" in shares), value(SUM)),
    )
    matches = " and ".join(
        f"{key} is not distinct from its_{key}::text" for key in job.having(*KEYS)
    )
    job.query.add(
        "numbers",
        "Each number in people or in births per woman, and the reason if it is not used",
        select(
            "placed.*" + " replace (if(measure = 'tfr', 'total', age) as age)" * has_tfr,
            "target, birth_order, added_sex::text as added_sex, order_parts",
            "coalesce(is_extra, false) as is_extra, coalesce(is_entered, true) as is_entered",
            f"{_amount(job, series, has_rates)} as amount",
            f"{reason} as reason",
        ),
        f"from placed left join series on {matches}",
    )


def _widths(job: Job, series: Series) -> dict[str, int]:
    """Returns the years in each age group of the rates."""
    labels = list(
        dict.fromkeys(k.step for k, use in series.uses if k.step and use.target == "rate")
    )
    groups = age_groups(list(map(span_of, labels)), job.table.open_width)
    return {label: it.width for label, it in zip(labels, groups, strict=True) if it and it.width}


def _amount(job: Job, series: Series, has_rates: bool) -> str:
    count = "number * coalesce(scale::double, 1)" if "scale" in job.said else "number"
    per = "coalesce(per::double, 1)" if "per" in job.said else "1"
    rate = f"number / {per}"
    if job.table.rates_sum_to_tfr and has_rates:
        job.steps.append("each age group is its part of the TFR, and is divided by its width")
        widths = " ".join(f"when '{age}' then {it}" for age, it in _widths(job, series).items())
        rate += f" / case age {widths} else 1 end" * bool(widths)
    # A TFR is often per woman beside rates per 1,000, and now and then the other way round.
    tfr = f"number / if(number <= {_HIGHEST_TFR}, 1, if({per} > 1, {per}, 1000))"
    return case(
        ("not number between 0 and 1e15 - 1", "null"),
        ("(measure = 'tfr' or measure = 'rate' and age = 'total')" * has_rates, tfr),
        ("measure = 'rate'" * has_rates, rate),
        otherwise=count,
    )


def add_merged(job: Job) -> None:
    """Adds `merged`, in which the cells that say the same thing are one row."""
    open_part = "if(birth_order like '%+', order_group, null) as open_part" * (
        "order_group" in job.said
    )
    amount = (
        "if(count(amount) = count(*), sum(amount), null)" if job.table.each_row else "min(amount)"
    )
    job.query.add(
        "merged",
        "Cells that say the same thing",
        select(
            ", ".join([*keys_of(job), "order_parts, is_extra, is_entered"]),
            open_part,
            ", ".join(["added_sex", *job.addends.values()]),
            f"{amount} as amount",
            "false as is_in_conflict"
            if job.table.each_row
            else "min(amount) < max(amount) or count(amount) not in (0, count(*)) as is_in_conflict",
            "arg_min(flag, position) as flags" * ("flag" in job.said),
            "min(line) as line, min(position) as position, count(number) as numbers",
        ),
        "from numbers",
        "where reason is null",
        "group by all",
    )


def add_figures(job: Job, series: Series) -> None:
    """Adds `figures`, which has one row for each key."""
    keys = ", ".join(keys_of(job))
    amount = "if(is_in_conflict, if(is_extra, null, error('Two cells disagree')), amount)"
    flags = "flag" in job.said
    is_summed = job.addends or any(
        use.added_sex or use.order_parts > 1 for _, use in series.taken()
    )
    if not is_summed:
        columns = select(keys, f"{amount} as value", "flags" * flags, "line, position")
        job.query.add("figures", "One number for each key", columns, "from merged")
        return
    is_needed = "added_sex is distinct from 'unknown'"
    is_whole = f"count({amount}) filter ({is_needed}) = count(*) filter ({is_needed})"
    if job.table.absent in (None, "missing") and not job.table.each_row:
        is_whole += (
            f"\n    and count(*) filter ({is_needed}) >= max({' * '.join(_parts(job, series))})"
        )
    job.query.add(
        "figures",
        "Parts are added up, if none is missing",
        select(
            keys,
            f"if({is_whole}, coalesce(sum(amount), 0), null) as value",
            "string_agg(distinct flags, ',') as flags" * flags,
            "min(line) as line, min(position) as position",
        ),
        "from merged",
        "group by all",
    )


def _parts(job: Job, series: Series) -> Iterator[str]:
    """Yields the factors of the number of parts in a row's sum."""
    yield "order_parts * if(added_sex is null, 1, 2)"
    for at, (name, column) in enumerate(job.addends.items()):
        if job.table.roles.get(name) in (
            "cohort",
            "age",
        ):  # one age's mothers were born in two years
            yield f"if({column} is not null and try_cast({job.column('age')} as integer) is not null, 2, 1)"
            continue
        labels: dict[str, set[str]] = {}
        for kind, use in series.taken():
            labels.setdefault(use.target, set()).update(filter(None, [kind.parts[at]]))
        counts = " ".join(f"when '{target}' then {len(its)}" for target, its in labels.items())
        yield f"if({column} is null, 1, case target {counts} end)" if counts else "1"


def _flags(job: Job) -> str:
    flags = ["flags"] * ("flag" in job.said)
    if first := job.table.projected_from:  # a period counts by its middle
        middle = "(left(figures.year, 4)::integer + right(figures.year, 4)::integer) / 2"
        flags.append(f"if({middle} >= {first}, 'projected', null)")
    return f"concat_ws(',', {', '.join(flags)}) as flags" if first else "".join(flags)


def plain_select(job: Job, series: Series, has_names: bool) -> str:
    """Returns the SELECT that ends the query."""
    has_periods = "last_year" in job.said or job.query.rows(
        "select 1 from merged where len(year) > 4 limit 1"
    )
    columns = ["population", "name, iso_code, parent" * has_names, "left(year, 4)::integer as year"]
    limits, qualify = [], ""
    if job.is_monthly:
        columns += ["month", *job.having("basis")]
        limits += ["month <> 'total'", "birth_order = 'all'"]
        qualify = "qualify count(value) over (partition by population, year) > 0"
        if "edition" in job.said:
            same = ", ".join(["population, year, month", *job.having("basis")])
            latest = f"partition by {same} order by value is null, edition::double desc"
            qualify += f"\n    and row_number() over ({latest}) = 1"
    else:
        columns += [
            "right(year, 4)::integer - left(year, 4)::integer + 1 as year_span" * bool(has_periods)
        ]
        columns += [
            "age",
            *job.having("age_definition"),
            "birth_order" * ("order_group" in job.said),
        ]
        ends = (span_of(kind.step or "") for kind in series.kinds)
        if job.table.open_width and any(isinstance(it, Bounds) and None in it[:2] for it in ends):
            is_open = "age like '%+' or try_cast(ltrim(age, '<') as integer) > 10 and age like '<%'"
            columns.append(f"if({is_open}, {job.table.open_width}, null) as age_width")
    columns += ["target as measure, value", _flags(job), "line"]
    source = "from figures" + " left join populations using (population)" * has_names
    return "\n".join(
        filter(None, [select(*columns), source, where(*limits), qualify, "order by position"])
    )
