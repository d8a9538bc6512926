"""The commands that change the warehouse."""

from pathlib import Path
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
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import OpenChoicesError
from tempo_sql.files.locations import is_remote


class _Load(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`--accept` may stand alone, so a path that follows it is not its value."""

        def is_name(word: str) -> bool:
            return not (word.startswith("-") or is_remote(word) or Path(word).exists())

        words = [
            "--accept=" if word == "--accept" and not is_name(following) else word
            for word, following in zip(args, [*args[1:], "-"], strict=False)
        ]
        return super().parse_args(ctx, words)


@cli.command(cls=_Load)
@click.argument("paths", nargs=-1, metavar="PATH...")
@click.option(
    "--sql",
    metavar="QUERY",
    help="A SELECT that returns a plain table. With a PATH, it reads that file as cells or records.",
)
@click.option(
    "--from", "from_", metavar="URL", help="The PostgreSQL server to run --sql on. Default: DuckDB."
)
@click.option(
    "--source",
    metavar="NAME",
    help="The source to load into. Default: the publisher; for --sql, own.",
)
@common.flags_for(ReadOptions)
@click.option(
    "--dry-run", is_flag=True, help="Only print how each file is understood, and its recipe."
)
@click.option(
    "--show-sql",
    is_flag=True,
    help="As --dry-run, but print the query that the recipe compiles to.",
)
@click.option(
    "--accept",
    multiple=True,
    metavar="[SOURCE/POPULATION]",
    help="Let in changes that fail an audit; with a name, that series whatever it is. Repeatable.",
)
@warehouse_option
@wait_option
@json_option
def load(paths: tuple[str, ...], as_json: bool, show_sql: bool, **options: Any) -> None:
    """Read files, folders, archives or URLs, and compute results.

    Each PATH is noted in tempo.toml with its options, so that `refresh` can read it again.
    `eurostat:SE` fetches a country's births and women from Eurostat, and `pxweb:URL` or `sdmx:URL`
    a table from an office's service.

    A plain table has the columns population, year and age, and any of births, exposure and rate.
    """
    if not paths and options["sql"] is None:
        raise click.UsageError("Missing argument 'PATH...', or --sql.")
    options["dry_run"] |= show_sql
    if options["dry_run"] and not as_json:
        _print_trial(paths, options, show_sql)
        return
    result = run_command("load", as_json, paths, **options)
    if result.sources and not as_json:
        from tempo_sql.store.warehouse import Warehouse

        click.echo("\n".join(result.summary))
        click.echo(f"Saved in {Warehouse.at(options['warehouse']).database}")
    _exit_on_failures(result)


def _print_trial(paths: tuple[str, ...], options: dict[str, Any], show_sql: bool) -> None:
    """Beside a recipe or query the notes are comments, so that the output can be saved as it is."""
    try:
        result = common.call("load", paths, **options)
    except OpenChoicesError as error:
        click.echo("" if show_sql else error.recipe, nl=not show_sql)
        raise
    lines = "\n".join(result.notes).splitlines()
    texts, comment = (result.queries, "--") if show_sql else (result.recipes, "#")
    click.echo("\n".join(f"{comment} {line}" if texts else line for line in lines))
    for file, text in texts.items():
        heading = f"{comment} ---- {' '.join(file.splitlines())} ----\n" if len(texts) > 1 else ""
        click.echo(f"\n{heading}{text.rstrip()}")


@cli.command()
@click.option(
    "--dry-run", is_flag=True, help="Only say what would change, and which audits would fail."
)
@click.option("--force", is_flag=True, help="Read and compute everything, changed or not.")
@click.option(
    "--accept",
    multiple=True,
    metavar="NAME",
    help="Let in what fails an audit: SOURCE/POPULATION for a series, or a source or analysis for all "
    "its changes but figures that cannot be. Repeatable.",
)
@warehouse_option
@wait_option
@json_option
def refresh(as_json: bool, **options: Any) -> None:
    """Read again what changed, compute, audit and swap it in.

    Exits with 0 when done or unchanged, 1 when failed, 3 when partly failed, and 4 when locked.
    """
    result = run_command("refresh", as_json, **options)
    if result.outcome == "unchanged" and not as_json:
        click.echo("Nothing changed.")
    elif result.run_id and not as_json:
        refitted = "".join(f" Analysis {name} was fitted again." for name in result.analyses)
        click.echo(f"Run {result.run_id}: {result.rows_changed:,} figures changed.{refitted}")
    _exit_on_failures(result)


def _exit_on_failures(result: Any) -> None:
    for name, message in result.failures.items():
        click.echo(f"Error: {name}: {message}", err=True)
    if result.failures:
        raise SystemExit(common.FAILED if result.outcome == "failed" else common.PARTLY_FAILED)


@cli.command()
@click.argument("name")
@click.option(
    "--kind", type=click.Choice(["source", "analysis"]), help="Which, if both have the name."
)
@warehouse_option
@wait_option
@json_option
def remove(name: str, as_json: bool, **options: Any) -> None:
    """Drop a source or an analysis, and its results. Its files are left alone."""
    run_command("remove", as_json, name, **options)


@cli.command()
@warehouse_option
@wait_option
def demo(**options: Any) -> None:
    """Load simulated populations and a survey, with known truth."""
    from tempo_sql.cli.summaries import print_demo

    run_command("demo", False, **options)
    print_demo(options["warehouse"])
