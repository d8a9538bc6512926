"""Countries by their names and codes: those of ISO 3166, and publishers' own in `countries.toml`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pycountry

from tempo_sql.readers.tables.folding import fold


class Country(NamedTuple):
    code: str  # ISO's two letters, or Eurostat's code where that differs
    iso_code: str | None
    name: str


def find_country(name_or_code: str) -> Country | None:
    return _by_name_or_code().get(_key(name_or_code))


def _key(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


@cache
def _by_name_or_code() -> dict[str, Country]:
    found: dict[str, Country] = {}
    by_iso_code: dict[str, Country] = {}
    file = Path(__file__).with_suffix(".toml")
    for code, its in tomllib.loads(file.read_text(encoding="utf-8")).items():
        country = Country(code, its.get("iso"), its["names"][0])
        by_iso_code.setdefault(its.get("iso"), country)
        found |= dict.fromkeys(map(_key, (code, *its["names"])), country)
    for it in pycountry.countries:
        names = [
            getattr(it, key) for key in ("common_name", "name", "official_name") if hasattr(it, key)
        ]
        country = by_iso_code.get(it.alpha_3, Country(it.alpha_2, it.alpha_3, names[0]))
        for text in (it.alpha_2, it.alpha_3, *names):
            found.setdefault(_key(text), country)
    return found
