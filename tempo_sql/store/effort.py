"""On few facts, DuckDB's threads and better plans cost more than they save, so a draft goes without."""

from tempo_sql.database.connection import Connection, scalar

FEWEST_FACTS = 10_000
_FACT_COUNT = """select (select count(*) from store.lexis_fact) + (select count(*) from monthly_fact)
    + (select count(*) from store.analysis_cells)"""


def work_simply_if_small(draft: Connection) -> None:
    if scalar(draft, _FACT_COUNT) < FEWEST_FACTS:
        draft.execute("pragma disable_optimizer; set threads = 1")


def work_fully_if_large(draft: Connection, to_come: int = 0) -> None:
    if scalar(draft, _FACT_COUNT) + to_come >= FEWEST_FACTS:
        draft.execute("pragma enable_optimizer; reset threads")
