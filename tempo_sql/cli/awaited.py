"""The lines that tell which half of a series' counts is still to be loaded."""

import shlex
from collections.abc import Sequence

import click

_NAMES_SHOWN = 8


def print_awaited(source: str, without_women: Sequence[str], without_births: Sequence[str]) -> None:
    sides = (
        ("exposure", "exposure or women", without_women),
        ("births", "births by age", without_births),
    )
    for missing, wanted, names in sides:
        if names:
            more = f" and {len(names) - _NAMES_SHOWN:,} more" if names[_NAMES_SHOWN:] else ""
            click.echo(
                f"Missing {missing} for {', '.join(names[:_NAMES_SHOWN])}{more}: "
                f"no rates until you load the {wanted} into source {source}."
            )
    if without_women and without_births:
        is_one_pair = len(without_women) == len(without_births) == 1
        pair = shlex.quote(f"{without_births[0]}={without_women[0]}") if is_one_pair else "OLD=NEW"
        click.echo(
            "Those names are left over on each side. If they are one place spelt in two ways, load "
            f"the women again with --rename {pair}."
        )
