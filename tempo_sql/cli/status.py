"""`status`, for a person or a monitor."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import tempo_sql
from tempo_sql.cli import common
from tempo_sql.cli.common import cli, json_option, warehouse_option

if TYPE_CHECKING:
    from tempo_sql.commands.status import Estimate, Status

_ESTIMATES_SHOWN = 60


@cli.command()
@click.option(
    "--check",
    is_flag=True,
    help="Exit with 1 on any problem, such as stale data or a failed refresh.",
)
@click.option(
    "--max-age-days",
    type=click.FloatRange(0, 100_000),
    metavar="DAYS",
    help="Count a source as stale after so many days. Default: the setting stale_after_days.",
)
@click.option(
    "--max-refresh-hours",
    type=click.FloatRange(0, 1_000_000),
    metavar="HOURS",
    help="Count it as a problem if no refresh has succeeded within so many hours.",
)
@warehouse_option
@json_option
def status(check: bool, as_json: bool, **options: Any) -> None:
    """Show what is loaded, what is missing, and how fresh it is."""
    result = tempo_sql.status(**options)
    (common.print_json if as_json else _print_status)(result)
    if check and result.problems:
        raise SystemExit(common.FAILED)


def _print_status(status: "Status") -> None:
    from tempo_sql.commands.load_summary import awaited

    click.echo(f"Warehouse: {status.warehouse}")
    if run := status.last_run:
        finished = f"{run['finished_at']:%Y-%m-%d %H:%M} UTC"
        click.echo(f"Last run: {run['command']} at {finished}, {run['outcome'].replace('_', ' ')}")
    if status.refreshed_at:
        click.echo(f"Last successful refresh: {status.refreshed_at:%Y-%m-%d %H:%M} UTC")
    if status.sources:
        click.echo()
    _print_rows(
        ("source", "populations", "years", "released", "last changed (UTC)"),
        [
            (
                source.source,
                source.populations,
                f"{source.first_year}-{source.last_year}" if source.first_year else "none",
                source.released_on or "",
                f"{source.changed_at:%Y-%m-%d %H:%M}",
            )
            for source in status.sources
        ],
    )
    _print_rows(
        ("analysis", "years", "baseline", "last changed (UTC)"),
        [
            (
                analysis.analysis,
                f"{analysis.first_year}-{analysis.last_year}",
                analysis.baseline,
                f"{analysis.changed_at:%Y-%m-%d %H:%M}",
            )
            for analysis in status.analyses
        ],
    )
    _print_estimates(status.estimates)
    for source in status.sources:
        for line in awaited(source.source, source.awaits_exposure, source.awaits_births):
            click.echo(line)
    click.echo("\n".join(status.problems) or "Up to date.")


def _print_estimates(estimates: Sequence["Estimate"]) -> None:
    if len(estimates) > _ESTIMATES_SHOWN:
        click.echo(f"The first {_ESTIMATES_SHOWN} of {len(estimates):,} in tfr_estimates:")
    _print_rows(
        ("source", "population", "year", "estimated TFR", "80 % interval", "months", "flags"),
        [
            (
                estimate.source,
                estimate.population,
                estimate.year,
                f"{estimate.tfr:.2f}",
                f"{estimate.tfr_lower:.2f}-{estimate.tfr_upper:.2f}" if estimate.tfr_lower else "",
                estimate.months_observed,
                estimate.flags or "",
            )
            for estimate in estimates[:_ESTIMATES_SHOWN]
        ],
    )


def _print_rows(names: Sequence[str], rows: Sequence[tuple[object, ...]]) -> None:
    from tempo_sql.cli.tables import print_table

    if rows:
        print_table(names, rows)
        click.echo()
