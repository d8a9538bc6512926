"""Reads an analysis's files, and sums them into cells."""

import dataclasses

import numpy as np

from tempo_sql.config.analysis_options import Analysis, AnalysisOptions
from tempo_sql.database.connection import Connection, open_database
from tempo_sql.errors import InputError, RecordError, TempoError, reading_records
from tempo_sql.progress import Progress
from tempo_sql.readers.documents import Document
from tempo_sql.readers.survey.account import BIRTHS, CELLS, WOMEN, Account
from tempo_sql.readers.survey.cells import Cells, read_cells
from tempo_sql.readers.survey.files import only_document, read_records
from tempo_sql.readers.survey.histories import Histories, read_histories
from tempo_sql.readers.survey.records import Records, keep_only
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.solvers.arrays import Ints
from tempo_sql.standardization.robust import add_sampling_variances, widen_limits
from tempo_sql.standardization.splitting import Splitter, columns_of
from tempo_sql.standardization.stored_rows import Models, Tabulation

_FEW_CLUSTERS = 30
_SETTINGS = {
    "temp_directory": "",  # so that no record is spilled to the disk
    # So that each step gives its memory back.
    "allocator_flush_threshold": "8MB",
    "allocator_bulk_deallocation_flush_threshold": "8MB",
}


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
    with open_database(None, **_SETTINGS) as connection:
        content = _read(connection, analysis, roles or Roles(analysis.options))
        if isinstance(content, Cells):
            return _tabulate_cells(analysis.location, content, analysis.options)
        return _tabulate_histories(content, analysis.options, progress)


def _read(connection: Connection, analysis: Analysis, roles: Roles) -> Cells | Histories:
    def records(location: str, options: AnalysisOptions) -> Records:
        frame = analysis.frames.get(location)
        document = Document(location, frame) if frame else only_document(location)
        return read_records(connection, document, roles.wanted, options)

    options, table = analysis.options, records(analysis.location, analysis.options)
    if roles.are_cells(table.header):
        return read_cells(table, roles)
    plain = dataclasses.replace(options, sheet=None)
    births, spells = (
        records(path, plain) if path else None for path in (options.births, options.spells)
    )
    return read_histories(table, roles, births, spells)


def _tabulate_cells(file: str, content: Cells, options: AnalysisOptions) -> Tabulation:
    cells, account = columns_of(content.rows), content.account
    ages, periods = (len(np.unique(cells[name])) for name in ("age", "year"))
    summary = (
        f"Read {account.count_read(CELLS):,} rows of cells. Ages or age groups: {ages}; "
        f"periods: {periods}."
    )
    last_age = int((cells["age"] + cells["age_width"]).max()) - 1
    result = _accounted(summary, account, int(cells["age"].min()), last_age)
    hazard_cells = columns_of(content.hazard_rows) if content.hazard_rows else None
    models = Models(file, content.factors, cells, hazard_cells, options, result)
    if options.robust:
        widen_limits(file, models, result)
        return result
    if (cells["births"] % 1).any():
        result.variance += (
            " Fractional births are taken as counts; if they are weighted, the limits do not hold."
        )
    return result


def _tabulate_histories(
    histories: Histories, options: AnalysisOptions, progress: Progress
) -> Tabulation:
    progress("Splitting the histories")
    keep_only(histories.connection, "women", "births", "changes")
    splitter, account = Splitter(histories, options), histories.account
    periods, (women, births) = splitter.periods, map(account.count_read, (WOMEN, BIRTHS))
    summary = f"Read {women:,} women and {births:,} births."
    result = _accounted(summary, account, *splitter.ages)
    result.women = histories.count
    result.observed_from, result.observed_until = periods.observed_years()
    cells, *orders = (split.cells for split in splitter.splits.values())
    cells["year"], cells["year_span"] = periods.years_of(cells["period"])
    cells["age"], cells["age_width"] = periods.ages_of(cells["period"], cells["age_group"])
    hazard_cells = (
        {n: np.concatenate([c[n] for c in orders]) for n in orders[0]} if orders else None
    )
    models = Models(histories.file, histories.factors, cells, hazard_cells, options, result)
    if options.robust or histories.design.is_complex:
        progress("Estimating the sampling variance")
        _describe_robust(histories, np.bincount(splitter.unit_strata), result)
        add_sampling_variances(splitter, models, result)
    return result


def _accounted(summary: str, account: Account, first_age: int, last_age: int) -> Tabulation:
    warnings = [note for note in account.notes if note.startswith("Warning")]
    remarks = [note for note in account.notes if note not in warnings]
    notes = [summary, *remarks, *account.column_lines(), *account.row_lines(), *warnings]
    return Tabulation(first_age, last_age, notes, tables=account.tables())


def _describe_robust(histories: Histories, units: Ints, result: Tabulation) -> None:
    what = "clusters" if histories.design.has_clusters else "women"
    if units.max() < 2:
        cause = f"a robust variance needs at least two {what} in a stratum"
        raise RecordError(histories.file, cause, "Set the column aside with --column NAME=ignore")
    within = f" within {len(units):,} strata" if len(units) > 1 else ""
    result.is_robust = True
    result.variance = f"Robust: {units.sum():,} {what} were drawn independently{within}."
    if units.sum() - len(units) < _FEW_CLUSTERS:
        result.notes.append(f"Warning: with so few {what}, the limits are too narrow.")
