"""The command that standardizes, with a flag for each option of an analysis."""

from typing import Any

import click

from tempo_sql.cli import common
from tempo_sql.cli.common import (
    cli,
    json_option,
    run_command,
    wait_option,
    warehouse_option,
)
from tempo_sql.config.analysis_options import AnalysisOptions


@cli.command()
@click.argument("path")
@click.option("--name", metavar="NAME", help="What to keep it as. Default: the file's name.")
@common.flags_for(AnalysisOptions)
@click.option("--dry-run", is_flag=True, help="Only print how the files are understood.")
@warehouse_option
@wait_option
@json_option
def standardize(path: str, as_json: bool, **options: Any) -> None:
    """Standardize the TFR, and estimate relative risks.

    PATH holds cells, with the columns year, age, the factors, births and exposure; or birth
    histories, with id, born, interview, the factors, and birth_1, birth_2, ... (one row a woman) or
    child_birth (one row a birth). Histories may have weight, cluster, stratum and entry, and DHS's
    and MICS's names are recognised. Spells have id, start, end and a factor. Only aggregates are stored.

    For the rates of a DHS report, give --window 36 --age-width 5.
    """
    result = run_command("standardize", as_json, path, **options)
    if not (as_json or options["dry_run"]):
        from tempo_sql.cli.summaries import print_analysis

        print_analysis(options["warehouse"], result.analyses[0])
