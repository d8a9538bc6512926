"""The names that columns usually have: ours, and those of the programmes in programmes.toml."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from tempo_sql.regexes import regex

PARITY = "parity"
DATE_ROLES = ("born", "interview", "entry", "exit", "child_birth", "start", "end")
# A column has these roles by their own names too, and --column can give them.
ROLES = (
    *("year", "year_span", "age", "age_width", "births", "exposure"),
    *("duration", "age_at_last_birth"),
    *("woman", "weight", "cluster", "stratum", "round", "children_ever_born", "all_women_factor"),
    *DATE_ROLES,
    *(f"{role}_month" for role in DATE_ROLES),
)

_MONTH_WORDS = {
    "year": ("month",),
    "yr": ("mo", "mon", "mth", "mn"),
    "yy": ("mm",),
    "y": ("m",),
    "jahr": ("monat",),
    "annee": ("mois",),
    "ano": ("mes",),
}


@dataclass(frozen=True)
class Programme:
    """A section of programmes.toml, which explains the fields."""

    roles: dict[str, list[str]]
    months: dict[str, str] = field(default_factory=dict)
    keys: Sequence[list[str]] = ()
    factors: dict[str, str] = field(default_factory=dict)
    all_women_factors: dict[str, str] = field(default_factory=dict)
    women_only: bool = False
    live_births_only: Sequence[str] = ()
    recognised_by: str | None = None
    ignore: Sequence[str] = ()
    live_birth: dict[str, str] = field(default_factory=dict)
    cluster: str | None = None
    without_born: str | None = None


_SECTIONS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
PROGRAMMES = {name: Programme(**section) for name, section in _SECTIONS.items()}
DHS = PROGRAMMES["DHS"]
KEYS = [key for programme in reversed(PROGRAMMES.values()) for key in programme.keys]


@dataclass(frozen=True)
class UsualName:
    pattern: str
    role: str
    is_year: bool = False
    programme: Programme = field(default_factory=lambda: Programme({}))


_NAMED = [
    UsualName(pattern, role.removesuffix("_year"), role.endswith("_year"), programme)
    for programme in PROGRAMMES.values()
    for role, patterns in programme.roles.items()
    for pattern in patterns
]
USUAL_NAMES = [*(UsualName(role, role) for role in ROLES), *sorted(_NAMED, key=lambda n: n.is_year)]
_ANY_NAME = regex("|".join(f"(?P<n{n}>{name.pattern})" for n, name in enumerate(USUAL_NAMES)))


@lru_cache(maxsize=1 << 14)
def plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def rank_of(name: str) -> int | None:
    """Returns the name's place in USUAL_NAMES, where the preferred come first."""
    match = _ANY_NAME.fullmatch(plain(name))
    return int(str(match.lastgroup)[1:]) if match else None


def is_of_women_only(name: str) -> bool:
    """Whether it is a column of a programme that asks no men."""
    return (rank := rank_of(name)) is not None and USUAL_NAMES[rank].programme.women_only


def holds_live_births_only(name: str) -> bool:
    patterns = (p for programme in PROGRAMMES.values() for p in programme.live_births_only)
    return any(re.fullmatch(pattern, plain(name)) for pattern in patterns)


def programme_of(header: Sequence[str]) -> Programme:
    """Returns the programme that a table's columns show, or an empty one."""
    for programme in PROGRAMMES.values():
        if (sign := programme.recognised_by) and any(
            map(re.compile(sign).fullmatch, map(plain, header))
        ):
            return programme
    return Programme({})


def factor_names(factor: str) -> list[str]:
    return [p.factors[plain(factor)] for p in PROGRAMMES.values() if plain(factor) in p.factors]


def month_names(year_name: str) -> Iterator[str]:
    """Yields what the column of months beside this column of years might be called."""
    name = plain(year_name)
    stem = re.split("[_$.]", name)[0]
    yield from (
        name.replace(stem, p.months[stem], 1) for p in PROGRAMMES.values() if stem in p.months
    )
    for word, others in _MONTH_WORDS.items():
        for match in re.finditer(word, name):
            yield from (name[: match.start()] + other + name[match.end() :] for other in others)
