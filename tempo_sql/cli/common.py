"""The command group, its exit codes, and the flags and displays that commands share."""

import contextlib
import dataclasses
import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import click

import tempo_sql
from tempo_sql.config.keys import flag_for
from tempo_sql.config.options import option_types
from tempo_sql.errors import LockedError, OpenChoicesError, TempoError, memory_watched
from tempo_sql.files.secrets import redacted
from tempo_sql.progress import Progress
from tempo_sql.version import VERSION

FAILED, PARTLY_FAILED, LOCKED = 1, 3, 4

Command = Callable[..., None]


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with memory_watched():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except click.UsageError as error:
            # click quotes stray arguments, and one may be a URL with a password.
            if (message := redacted(error.message)) != error.message:
                raise click.UsageError(message, error.ctx) from None
            raise
        except (TempoError, OSError) as error:
            is_locked = isinstance(error, LockedError)
            if ctx.meta.get("as_json"):
                proposal = {"recipe": error.recipe} if isinstance(error, OpenChoicesError) else {}
                outcome = "locked" if is_locked else "failed"
                print_json({"outcome": outcome, "message": str(error), **proposal})
            click.echo(f"Error: {error}", err=True)
            if isinstance(error, OpenChoicesError) and error.preview and _is_read_by_someone(ctx):
                click.echo(f"\n{error.preview}", err=True)
            ctx.exit(LOCKED if is_locked else FAILED)


def _is_read_by_someone(ctx: click.Context) -> bool:
    """A job's output ends in a log, where no row of a file belongs."""
    return ctx.invoked_subcommand == "load" and not ctx.meta.get("as_json")


def _remember(ctx: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """A flag may stand before or after the command's name."""
    return (
        ctx.meta.setdefault(parameter.name or "", value)
        if value
        else ctx.meta.get(parameter.name or "")
    )


_WAREHOUSE: dict[str, Any] = {
    "metavar": "DIR",
    "callback": _remember,
    "help": "The warehouse's folder. Default: $TEMPO_SQL_WAREHOUSE, else ./warehouse.",
}
warehouse_option = click.option("--warehouse", **_WAREHOUSE)
json_option = click.option(
    "--json", "as_json", is_flag=True, callback=_remember, help="Print JSON."
)
wait_option = click.option(
    "--wait",
    type=click.FloatRange(min=0),
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for another writer to finish.",
)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="tempo-sql %(version)s")
@click.option("--warehouse", expose_value=False, **_WAREHOUSE)
def cli() -> None:
    """Fertility indicators and their tempo corrections, as tables in a DuckDB file.

    Start with `tempo-sql demo`, or `tempo-sql load` your HFD download.
    """


def pairs(
    _ctx: click.Context, parameter: click.Parameter, given: tuple[str, ...], separator: str = "="
) -> dict[str, str]:
    """Parse a repeated NAME=VALUE flag."""
    parsed: dict[str, str] = {}
    for pair in given:
        name, equals, value = pair.partition(separator)
        is_header = separator == ":"
        if not equals or name in parsed:
            quoted = "" if is_header else f", not '{pair}'"  # a header may hold a key
            raise click.BadParameter(f"write {parameter.metavar}, once for each name{quoted}")
        parsed[name] = value.strip() if is_header else value
    return parsed


def flags_for(options: type) -> Callable[[Command], Command]:
    """Returns a decorator that gives a command one flag for each field of a class of options."""

    def decorate(command: Command) -> Command:
        for field in reversed([field for field in dataclasses.fields(options) if field.metadata]):
            kind, details = option_types(options)[field.name], dict(field.metadata)
            separator = details.pop("separator")
            if kind is Mapping:
                details |= {"multiple": True, "callback": partial(pairs, separator=separator)}
            elif kind is Sequence:
                details["multiple"] = True
            elif kind is bool:
                details["is_flag"] = True
            else:
                is_choice = isinstance(kind, tuple)
                details["type"] = click.Choice(kind, case_sensitive=False) if is_choice else kind
            command = click.option(flag_for(field.name), **details)(command)
        return command

    return decorate


@contextlib.contextmanager
def _progress_display() -> Iterator[Progress]:
    """A spinner that names the current step, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda _step: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Opening the warehouse") as spinner:
        yield lambda step: spinner.update(Text(step))


def call(function: str, *arguments: Any, **keywords: Any) -> Any:
    """Call a command's function under a progress display."""
    with _progress_display() as progress:
        return getattr(tempo_sql, function)(*arguments, progress=progress, **keywords)


def run_command(function: str, as_json: bool, *arguments: Any, **keywords: Any) -> Any:
    """Call it, and print its notes or its JSON."""
    result = call(function, *arguments, **keywords)
    if as_json:
        print_json(result)
    elif result.notes:
        click.echo("\n".join(result.notes))
    return result


def print_json(value: Any) -> None:
    plain = (
        dataclasses.asdict(value)
        if dataclasses.is_dataclass(value) and not isinstance(value, type)
        else value
    )
    click.echo(json.dumps(plain, default=str, indent=2))
