"""The command that translates the models."""

from pathlib import Path
from typing import Any

import click

import tempo_sql
from tempo_sql.cli.common import cli, warehouse_option
from tempo_sql.files.atomic import write_whole


@cli.command("compile")
@click.option(
    "--dialect", type=click.Choice(["spark"]), required=True, help="The engine to write for."
)
@click.option(
    "--facts", default="lexis_fact", show_default=True, metavar="TABLE", help="The table of facts."
)
@click.option("--months", metavar="TABLE", help="A table of births by month, if there is one.")
@click.option("--parts", metavar="TABLE", help="A table of what is part of what, if there is one.")
@click.option(
    "--schema", default="tempo", show_default=True, metavar="NAME", help="Where the results go."
)
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The script to write. Default: print it.",
)
@warehouse_option
def compile_models(output: Path | None, **options: Any) -> None:
    """Write the models, in build order, as a script for Spark."""
    script = tempo_sql.compile(**options)
    if output is None:
        click.echo(script, nl=False)
    else:
        output.parent.mkdir(parents=True, exist_ok=True)
        write_whole(output, script.encode())
        click.echo(f"Wrote {output}")
