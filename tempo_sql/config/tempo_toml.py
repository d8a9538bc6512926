"""tempo.toml: the settings, and the inputs that a refresh reads."""

import dataclasses
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any
from unicodedata import normalize

from msgspec import Meta, Struct, field

from tempo_sql.config.analysis_options import PATH_OPTIONS, Analysis, AnalysisOptions
from tempo_sql.config.inputs import Input, input_from
from tempo_sql.config.options import options_from
from tempo_sql.config.paths import location_of
from tempo_sql.config.scenarios import Scenario
from tempo_sql.config.settings import Settings
from tempo_sql.config.validation import validated
from tempo_sql.errors import InputError
from tempo_sql.files.locations import is_remote
from tempo_sql.files.text import decode

_Entries = Annotated[list[dict[str, Any]], Meta(description="inputs, each headed [[{name}]]")]


@dataclasses.dataclass(frozen=True)
class PublishTarget:
    url: str = dataclasses.field(repr=False)
    schema: str | None = None


class _Sections(Struct, frozen=True):
    """tempo.toml as it is written."""

    analyses: dict[str, dict[str, Any]] = field(default_factory=dict)
    publish: PublishTarget | None = None
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    sources: dict[str, _Entries] = field(default_factory=dict)


class Config(Struct, frozen=True):
    publish: PublishTarget | None
    settings: Settings
    sources: dict[str, list[Input]]
    analyses: dict[str, Analysis]


def read_config(file: Path) -> Config:
    try:
        document = tomllib.loads(config_text(file))
        if document.get("publish") == {}:
            del document["publish"]
        sections = validated(document, _Sections, "section")
        return Config(
            sections.publish,
            dataclasses.replace(
                sections.settings, scenarios=sections.settings.scenarios | sections.scenarios
            ),
            {name: _inputs(entries, file.parent) for name, entries in sections.sources.items()},
            {name: analysis_from(entry, file.parent) for name, entry in sections.analyses.items()},
        )
    except ValueError as error:
        line = re.search(r" \(at line (\d+).*\)", str(error))
        cause = str(error).replace(line[0], "") if line else str(error)
        raise InputError(
            str(file), cause, "Correct it", line=int(line[1]) if line else None
        ) from None


def config_text(file: Path) -> str:
    return (
        re.sub(r"\r+\n?", "\n", decode(str(file), file.read_bytes()).text) if file.exists() else ""
    )


def analysis_from(entry: Mapping[str, Any], base: Path) -> Analysis:
    """Checks an analysis from a command line, a call or tempo.toml. None stands for not given."""
    given = dict(entry)
    path = given.pop("path", None)
    options = options_from(given, AnalysisOptions)
    if not isinstance(path, str) or not path:
        raise ValueError("an analysis has no path")
    spelt: dict[str, Any] = {}
    for name, value in options.given().items():
        if name in PATH_OPTIONS:
            spelt[name] = location_of(value, base)
        elif isinstance(value, Mapping):  # as the readers spell levels
            spelt[name] = {k: normalize("NFC", v.strip()) for k, v in value.items()}
    analysis = Analysis(location_of(path, base), dataclasses.replace(options, **spelt))
    if any(map(is_remote, analysis.files)):
        # A download is kept in the warehouse's folder, where individual records must not be.
        raise ValueError("an analysis reads files, not URLs; download it first")
    return analysis


def settings_from(table: Mapping[str, Any]) -> Settings:
    return validated(table, Settings, "setting")


def _inputs(entries: list[dict[str, Any]], base: Path) -> list[Input]:
    inputs = [input_from(entry, base) for entry in entries]
    last = {item.key: item for item in inputs}
    return [item for item in inputs if last[item.key] is item]
