"""The `[scenarios.NAME]` of tempo.toml: paths of the TFR that the user sets."""

from collections.abc import Mapping
from typing import Annotated

from msgspec import Meta, Struct, field

from tempo_sql.config.validation import Text
from tempo_sql.database.quoting import literal

BUILT_IN = ("forecast", "frozen", "postponement_ends")

_YEARS = range(1800, 2301)
_ROW = """struct(name varchar, source varchar, population varchar,
    tfr_years double[], tfrs double[], mac_years double[], macs double[])"""


class Scenario(Struct, frozen=True):
    tfr: dict[int, Annotated[float, Meta(gt=0, le=12)]]
    mac: dict[int, Annotated[float, Meta(ge=20, le=40)]] = field(default_factory=dict)
    source: Text | None = None
    population: Text | None = None

    def __post_init__(self) -> None:
        if not self.tfr:
            raise ValueError("tfr needs at least one year, as in tfr = {2030 = 1.4}")
        if wrong := [year for year in (*self.tfr, *self.mac) if year not in _YEARS]:
            raise ValueError(f"{wrong[0]} is not a calendar year")


def as_sql(scenarios: Mapping[str, Scenario]) -> str:
    """Returns an expression for the scenarios, as a list of structs."""
    rows = []
    # DuckDB 1.0 cannot read a column in which all lists are empty, so a nameless scenario leads.
    for name, scenario in [("", Scenario({2000: 1}, {2000: 30})), *sorted(scenarios.items())]:
        texts = {"name": name, "source": scenario.source, "population": scenario.population}
        values = {key: literal(text) if text else "null" for key, text in texts.items()}
        for figure, path in (("tfr", scenario.tfr), ("mac", scenario.mac)):
            years = sorted(path)
            values |= {f"{figure}_years": str(years), f"{figure}s": str([path[y] for y in years])}
        rows.append("{" + ", ".join(f"'{key}': {value}" for key, value in values.items()) + "}")
    return f"cast([{', '.join(rows)}] as {_ROW}[])"
