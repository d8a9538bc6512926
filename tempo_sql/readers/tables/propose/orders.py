"""The column of birth orders, and the order that each of its labels means."""

from collections.abc import Sequence

from msgspec.structs import replace

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import orders
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.names import names_dimension
from tempo_sql.readers.tables.labels.years import without_dates
from tempo_sql.readers.tables.propose.ages import with_gaps_named
from tempo_sql.readers.tables.propose.axes import best
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.observations import is_sum_in_groups
from tempo_sql.readers.tables.spans import Bounds


def propose_orders(draft: Draft, measures: set[str]) -> None:
    if any(any(column.said("order")) for column in draft.columns):
        return
    column = _find_order(draft)
    if column is None:
        _order_in_title(draft)
        return
    column.role = column.role or "order"
    is_parity = words.CHILDREN_BEFORE.occur_among([column.own.name, *draft.title])
    if is_parity:
        column.own = replace(column.own, labels=orders.with_zero_as_digit(column.labels))
    labels = with_gaps_named(draft, column) if "births" in measures else column.labels
    labels = _with_zero_as_total(draft, column, labels) if "births" in measures else labels
    is_spelled_out = any(words_in(it) for it in labels if orders.order_bounds(it) == Bounds(1, 1))
    if column.is_named(words.PREVIOUS) and not (orders.count_from_zero(labels) or is_spelled_out):
        cause = "{labels} may count previous births, but there is no 0 for first births"
        draft.leave_labels_open(column, list(map(orders.order_bounds, labels)), cause)
        return
    if orders.count_from_zero(labels):
        draft.table.evidence["roles", column.key] = "orders counted from 0 are moved up by one"
        if not is_parity:
            draft.warnings.append(
                "order 0 is read as first births; if it is the total, call it Total"
            )
    spans = orders.order_spans(labels)
    column.say("order", spans)
    is_of_women = [it in ("women", "exposure", "tfr") for it in column.said("measure")]
    gone = [span is None and not it for span, it in zip(spans, is_of_women, strict=True)]
    draft.drop(column, gone, "no birth order", warn=True)


def _with_zero_as_total(draft: Draft, column: Column, labels: Sequence[str]) -> Sequence[str]:
    if "0" not in labels or not draft.age:
        return labels
    zero, ages = labels.index("0"), draft.age.own.index
    is_total = is_sum_in_groups(draft.numbers(), ages, column.own.index, zero)
    return ["total" if is_total and label == "0" else label for label in labels]


def _find_order(draft: Draft) -> Column | None:
    """A header of bare numbers is birth orders where the title or the header above says so."""
    above = [label for c in draft.columns if c.own.place == "header" for label in c.labels[:100]]
    is_announced = words.ORDER.occur_among(draft.title + above)

    def score(column: Column) -> float:
        is_lone_sheet = column.key == "sheet" and len(column.labels) == 1
        if column.role in ("age", "month", "region", "region_code") or is_lone_sheet:
            return 0
        is_named = column.is_named(words.ORDER) and not column.is_named(words.CODE)
        lows = {b.low for b in map(orders.order_bounds, column.labels[:100]) if b}
        if not lows:
            return 0
        evident = column.share(orders.reads_as_order)
        if is_named:
            return 1 + evident
        if evident >= 0.5 and len(without_dates(column.labels[0])) < 60:
            return evident * (len(lows) > 1 or len(column.labels) == 1 or 0.05)
        is_free = column.own.place == "header" or not names_dimension(column.own.name)
        return 0.1 * (is_announced and is_free and {1, 2, 3} <= lows and len(lows) < 20)

    return best(draft, "order", score)


def _order_in_title(draft: Draft) -> None:
    """As in "First births by age of mother"."""
    counted = words.BIRTHS | words.CHILD | words.ORDER
    for line in (line for line in draft.title if not words.OTHER_INDICATOR.occur_in(line)):
        for number, ordinal in enumerate(words.numbered("ordinal"), start=1):
            place = ordinal.search(line)
            is_order = place and counted.begin(fold(line)[place[1] :].strip(" -"))
            if is_order and (column := draft.title_column(line)):
                column.say("order", [number])
                return
