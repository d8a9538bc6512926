"""The day of the year on which women were counted."""

from tempo_sql.readers.tables.labels.measures import dates_the_data
from tempo_sql.readers.tables.labels.years import quarter_in, stock_dates, without_base
from tempo_sql.readers.tables.propose.describing import describing
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.refusals import UNSAID

_QUARTERS = {"jan1": 1, "dec31": 4}


def propose_stock_date(draft: Draft) -> None:
    for column in [*filter(None, [draft.year]), *describing(draft)]:
        days = [_only(stock_dates(label)) for label in column.labels]
        if any(days) and (column is draft.year or all(map(dates_the_data, column.labels))):
            _by_label(draft, column, days)
            break
    else:
        texts = [*draft.title, *(column.own.name for column in draft.columns)]
        stated = {
            day: text
            for text in filter(dates_the_data, texts)
            for day in stock_dates(without_base(text))
        }
        day = _only(set(stated))
        draft.set("stock_date", day, draft.expect(stated[day]) if day else "")
    seen = draft.seen()
    if (seen.where("measure", "women") & seen.where("stock_date", "")).any():
        draft.leave_open("stock_date", *UNSAID["stock_date"])
    if draft.year and (quarter := _QUARTERS.get(draft.table.stock_date or "")):
        is_other = [quarter_in(label) not in (None, quarter) for label in draft.year.labels]
        if all(is_other):
            cause = f"has no quarter {quarter}, in which {draft.table.stock_date} falls"
            draft.doubt(cause, "Download that quarter, or give --stock-date midyear")
        else:
            draft.drop(draft.year, is_other, "counted on another day")


def _by_label(draft: Draft, column: Column, days: list[str | None]) -> None:
    """`--stock-date` chooses among several days. Counts of others, such as 1 April, are left out."""
    given, stated = draft.options.stock_date, set(days) - {None}
    is_women = draft.seen().where("measure", "women")
    others = set(column.own.index[~is_women].tolist())
    is_gone = [not (days[at] or label.isdecimal()) for at, label in enumerate(column.labels)]
    if given in stated and len(stated) > 1:
        is_gone = [day != given for day in days]
    if given:
        draft.set("stock_date", given if given in stated else min(map(str, stated)), "")
    else:
        column.say("stock_date", days)
        draft.set("stock_date", None, "")
    is_gone = [it and at not in others for at, it in enumerate(is_gone)]
    draft.drop(column, is_gone, "counted on another day")


def _only(days: set[str]) -> str | None:
    return next(iter(days)) if len(days) == 1 else None
