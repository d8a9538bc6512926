"""Decides which results of a draft are out of date, and computes those."""

from collections.abc import Collection, Sequence

import pyarrow

from tempo_sql.config.settings import Settings
from tempo_sql.database.connection import Connection, column, scalar
from tempo_sql.database.quoting import literal
from tempo_sql.models.model import ANALYSIS, SERIES, SOURCE
from tempo_sql.models.plan import Plan, current_plan
from tempo_sql.progress import Progress, quietly
from tempo_sql.store import analyses, audits, compact, derived
from tempo_sql.store.definitions import define
from tempo_sql.store.series import find_changed_series
from tempo_sql.store.state import build_signature, read_state, write_state

EVERY_SERIES = """select source, population, size from pending_series
    union select source, population, fact_count from store.series"""
_WITH_PARTS = """select source from population_parts
    union select source from changed_series where has_new_parts"""
_SOURCES_OF = """select source, coalesce(sum(fact_count), 0) as size
    from (select distinct source from ({series})) left join store.series using (source)
    group by source"""


def catch_up(draft: Connection, settings: Settings, progress: Progress) -> bool:
    """Compute the stored series by today's code and settings, if others did, and say whether.

    A delivery is then judged against like figures, and never blamed for a changed formula.
    """
    is_behind = read_state(draft, "signature") != build_signature(settings)
    if not is_behind or not scalar(draft, "select count(*) from store.series"):
        return False
    bring_up_to_date(draft, settings, (), (), progress, force=False)
    return True


def bring_up_to_date(
    draft: Connection,
    settings: Settings,
    changed_sources: Collection[str],
    changed_analyses: Sequence[str],
    progress: Progress,
    *,
    force: bool,
) -> str:
    """Return a query for the series that were computed. New code or settings compute them all."""
    # DuckDB has an allocator of its own, and could not reuse what the readers have freed.
    pyarrow.default_memory_pool().release_unused()
    plan, signature = current_plan(), build_signature(settings)
    series = "select source, population, size from pending_series"
    sources = changed_sources
    if force or read_state(draft, "signature") != signature:
        sources = column(
            draft,
            """select source from lexis_fact union select source from monthly_fact
            union select source from store.series""",
        )
        changed_analyses = [*changed_analyses, *analyses.names(draft)]
        series = EVERY_SERIES
        define(draft, plan, settings, afresh=False)
    _sum_parts(draft, plan, sources)
    find_changed_series(draft, sources, changed_sources, settings)
    if changed_sources:
        audits.keep_figures(draft)
    if force:  # only now, since the audits needed the stored figures
        define(draft, plan, settings, afresh=True)
        _sum_parts(draft, plan, sources)
    write_state(draft, "signature", signature)
    compact.admit_series(draft, plan.stored)
    _compute(draft, plan, series, progress)
    if changed_analyses:
        chosen = analyses.with_sizes(changed_analyses)
        derived.rebuild(draft, plan, plan.stage(ANALYSIS), chosen, progress)
    return series


def _compute(draft: Connection, plan: Plan, series: str, progress: Progress) -> None:
    """Run the models by series, and then those over a source.

    Where a source has no parts the latter combine nothing, and so run along with the former.
    """
    joined, alone = (
        f"from ({series}) {kind} join ({_WITH_PARTS}) using (source)" for kind in ("semi", "anti")
    )
    if scalar(draft, f"select count(*) {joined}"):
        derived.rebuild(draft, plan, plan.stage(SERIES), joined, progress)
        derived.rebuild(
            draft, plan, plan.stage(SOURCE), _SOURCES_OF.format(series=joined), progress
        )
    derived.rebuild(draft, plan, plan.stage(SERIES, SOURCE), alone, progress)


def _sum_parts(draft: Connection, plan: Plan, sources: Collection[str]) -> None:
    """Run the models over a source that the models by series read. Without parts there is no work."""
    chosen = f"""select source, count(parent) as size
        from (select unnest([{", ".join(map(literal, sources))}]::varchar[]) as source)
        left join store.file_parts using (source)
        group by source
        having size > 0 or source in (select source from population_parts)"""
    derived.rebuild(draft, plan, plan.stage(SOURCE, before_series=True), chosen, quietly)
