"""Reads an analysis's files, and sums them into cells."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from tempo_sql.config.analysis_options import Analysis, AnalysisOptions
from tempo_sql.errors import InputError, TempoError, reading_records
from tempo_sql.progress import Progress
from tempo_sql.readers.documents import Document
from tempo_sql.readers.survey.account import BIRTHS, CELLS, WOMEN, Account
from tempo_sql.readers.survey.cells import Cells, read_cells
from tempo_sql.readers.survey.files import read_table
from tempo_sql.readers.survey.histories import Histories, read_histories
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.table import Columns, give_back_memory
from tempo_sql.standardization.dispersion import widen_limits
from tempo_sql.standardization.grouping import Sums
from tempo_sql.standardization.robust import robust_variances
from tempo_sql.standardization.splitting import BY_AGE_AND_PERIOD, BY_BIRTH_ORDER, Splitter
from tempo_sql.standardization.stored_rows import Models, Tabulation

_FEW_CLUSTERS = 30


def preview(analysis: Analysis, progress: Progress) -> list[str]:
    """How the files are understood. Of a refusal too, so far as the reading got."""
    roles = Roles(analysis.options)
    try:
        return tabulate(analysis, progress, roles).notes
    except InputError as error:
        so_far = [f"Up to there: {line}" for line in roles.account.column_lines(is_whole=False)]
        raise TempoError("\n".join([str(error), *so_far])) from None


@reading_records()
def tabulate(analysis: Analysis, progress: Progress, roles: Roles | None = None) -> Tabulation:
    progress(f"Reading {analysis.location}")
    content = _read(analysis, roles or Roles(analysis.options))
    give_back_memory()
    if isinstance(content, Cells):
        return _tabulate_cells(analysis.location, content, analysis.options)
    return tabulate_histories(content, analysis.options, progress)


def _read(analysis: Analysis, roles: Roles) -> Cells | Histories:
    options = analysis.options
    table = read_table(_found(analysis, analysis.location), roles.wanted, options)
    give_back_memory()
    if roles.are_cells(table.header):
        return read_cells(table, roles)
    plain = dataclasses.replace(options, sheet=None)
    births, spells = (
        read_table(_found(analysis, path), roles.wanted, plain) if path else None
        for path in (options.births, options.spells)
    )
    return read_histories(table, roles, births, spells)


def _found(analysis: Analysis, location: str) -> str | Document:
    return (
        Document(location, analysis.frames[location]) if location in analysis.frames else location
    )


def _tabulate_cells(file: str, content: Cells, options: AnalysisOptions) -> Tabulation:
    cells, account = Sums(pa.table(content.rows)).cells(), content.account
    ages, periods = (len(np.unique(cells[name])) for name in ("age", "year"))
    summary = (
        f"Read {account.count_read(CELLS):,} rows of cells. Ages or age groups: {ages}; "
        f"periods: {periods}."
    )
    last_age = int((cells["age"] + cells["age_width"]).max()) - 1
    result = _accounted(summary, account, int(cells["age"].min()), last_age)
    hazard_cells = Sums(pa.table(content.hazard_rows)).cells() if content.hazard_rows else None
    models = Models(file, content.factors, cells, hazard_cells, options, result)
    if options.robust:
        widen_limits(file, models, result)
        return result
    if (cells["births"] % 1).any():
        result.variance += (
            " Fractional births are taken as counts; if they are weighted, the limits do not hold."
        )
    return result


def tabulate_histories(
    histories: Histories, options: AnalysisOptions, progress: Progress
) -> Tabulation:
    progress("Splitting the histories")
    splitter, account = Splitter(histories, options), histories.account
    periods, (women, births) = splitter.periods, map(account.count_read, (WOMEN, BIRTHS))
    summary = f"Read {women:,} women and {births:,} births."
    result = _accounted(summary, account, *splitter.seen.ages)
    result.women = len(histories.code)
    result.observed_from, result.observed_until = periods.observed_years()
    cells, *rest = _split(splitter, [BY_AGE_AND_PERIOD, *[BY_BIRTH_ORDER] * bool(options.hazards)])
    cells["year"], cells["year_span"] = periods.years_of(cells["period"])
    cells["age"], cells["age_width"] = periods.ages_of(cells["period"], cells["age_group"])
    give_back_memory()
    models = Models(
        histories.file, histories.factors, cells, rest.pop() if rest else None, options, result
    )

    if options.robust or histories.design.is_complex:
        progress("Estimating the sampling variance")
        _describe_robust(splitter, result)
        give_back_memory()
        result.tables["covariances"], result.tables["crude_variances"] = robust_variances(
            splitter, models.by_order, models.cells, models.groupings()
        )
    return result


def _accounted(summary: str, account: Account, first_age: int, last_age: int) -> Tabulation:
    warnings = [note for note in account.notes if note.startswith("Warning")]
    remarks = [note for note in account.notes if note not in warnings]
    notes = [summary, *remarks, *account.column_lines(), *account.row_lines(), *warnings]
    return Tabulation(first_age, last_age, notes, tables=account.tables())


def _split(splitter: Splitter, splits: Sequence[str]) -> list[Columns]:
    columns = "* exclude (unit, births, exposure), sum(births) as births, sum(exposure) as exposure"
    sums = {split: Sums() for split in splits}
    for batch in splitter.batches():
        for split, total in sums.items():
            total.add(batch.select(columns, split, "group by all"))
    return [total.cells() for total in sums.values()]


def _describe_robust(splitter: Splitter, result: Tabulation) -> None:
    histories, units = splitter.histories, np.bincount(splitter.unit_strata)
    what = "women" if histories.design.cluster is None else "clusters"
    if units.max() < 2:
        cause = f"a robust variance needs at least two {what} in a stratum"
        raise InputError(histories.file, cause, "Set the column aside with --column NAME=ignore")
    within = f" within {len(units):,} strata" if len(units) > 1 else ""
    result.is_robust = True
    result.variance = f"Robust: {units.sum():,} {what} were drawn independently{within}."
    if units.sum() - len(units) < _FEW_CLUSTERS:
        result.notes.append(f"Warning: with so few {what}, the limits are too narrow.")
