"""The steps from a draft to one table of a recipe."""

from tempo_sql.errors import InputError
from tempo_sql.readers.tables.compiler.labels import kept_by_filter
from tempo_sql.readers.tables.propose import breakdowns, cells, coverage, sexes, units, years
from tempo_sql.readers.tables.propose.ages import (
    doubt_notes_on_ages,
    propose_age_definition,
    propose_ages,
)
from tempo_sql.readers.tables.propose.breakdowns import drop_totals_over_ages
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.measures import propose_measures
from tempo_sql.readers.tables.propose.orders import propose_orders
from tempo_sql.readers.tables.propose.populations import propose_populations
from tempo_sql.readers.tables.propose.units import propose_per, propose_stock_date
from tempo_sql.readers.tables.propose.writing import write_out
from tempo_sql.readers.tables.propose.years import propose_months
from tempo_sql.readers.tables.recipes import flags
from tempo_sql.readers.tables.recipes.meanings import read_meaning, unlisted_meaning
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE, KEY_ROLES, OPEN
from tempo_sql.readers.tables.recipes.patterns import Rules


def work_out(
    draft: Draft, month: Column | None, elsewhere: list[str], delimiter: str | None
) -> None:
    """Fill in the draft's table, and note its doubts. `elsewhere` are the notes on other sheets."""
    try:
        coverage.doubt_centred_labels(draft)
        _follow_what_is_given(draft)
        cells.propose_marks(draft)
        propose_populations(draft)
        sexes.keep_mothers_and_live_births(draft)
        measures = propose_measures(draft)
        if month:
            propose_months(draft, month)
        if measures != {"rate"}:
            units.propose_scale(draft, measures)
        cells.settle_decimal(draft, delimiter == ",")
        if draft.age:
            drop_totals_over_ages(draft, draft.age)
            _doubt_tables_side_by_side(draft, draft.age)
            propose_ages(draft, draft.age, measures)
        years.propose_years(draft, measures, month)
        if "women" in measures:
            propose_stock_date(draft)
        if draft.age and measures != {"women"}:
            propose_age_definition(draft, draft.age, measures)
        sexes.propose_sex(draft, measures)
        if measures & {"births", "rate"}:
            propose_orders(draft, measures)
        if "rate" in measures:
            propose_per(draft, elsewhere)
            if draft.age:
                doubt_notes_on_ages(draft, draft.age)
        cells.propose_flags(draft)
        breakdowns.say_sums(draft)
        breakdowns.settle_breakdowns(draft, measures)
        units.check_are_counts(draft)
        units.check_are_not_averages(draft)
        coverage.check_coverage(draft, measures)
    except InputError as error:
        draft.doubts.append(error)
    if draft.table.each_row:
        cause = "has no column of numbers, as if each row were one birth"
        draft.doubts.clear()
        draft.table.evidence.pop("measure", None)
        draft.open_fields.pop("measure", None)
        draft.leave_open("each_row", cause, f'If so, write each_row = "birth" in {IN_A_RECIPE}')
    write_out(draft)


def _follow_what_is_given(draft: Draft) -> None:
    for name, value in draft.options.filter.items():
        if column := next((column for column in draft.columns if column.is_called(name)), None):
            draft.table.filter[column.key] = value
            own, file = column.own, draft.cube.file
            kept = kept_by_filter(
                file, own.name, column.written, own.codes, own.place == "header", value
            )
            draft.keep(own.where(kept))
        else:
            draft.warnings.append(flags.NO_FILTER.format(name))
    for column in draft.columns:
        if column.given in (*KEY_ROLES, "iso_code"):
            column.role = column.given
        if column.fixed:
            _follow_publisher(draft, column)
        elif column.given in ("last_year", "edition", "basis", "age_width"):
            role = column.given
            column.meanings = {it: unlisted_meaning(it, role) or {} for it in column.written}


def _follow_publisher(draft: Draft, column: Column) -> None:
    texts = list(map(Rules(column.fixed).meaning_of, column.own.codes or column.written))
    for label, text in zip([*column.written, "*"], [*texts, column.fixed.get("*")], strict=True):
        if text and text != OPEN:
            column.meanings[label] = dict(read_meaning(text, column.role or ""))
    draft.leave_labels_open(column, [text == OPEN for text in texts], "{labels} is not understood")
    draft.keep(~column.own.where(column.said("drop")))


def _doubt_tables_side_by_side(draft: Draft, ages: Column) -> None:
    for column in draft.free:
        is_twin = column.own.place == "rows" and column.own.name == ages.own.name
        is_unnamed = "column" in column.key + ages.key
        if is_twin and is_unnamed and list(column.labels) != list(ages.labels):
            places = f"{ages.key!r} and {column.key!r}"
            cause = f"has tables side by side with different ages, in {places}"
            draft.doubt(cause, f"Give each a [[table]] with its range in {IN_A_RECIPE}")
