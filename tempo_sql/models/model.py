"""One model, as parsed from its file."""

from dataclasses import dataclass

# What a result is computed for, one at a time: the columns that say whose rows they are.
Scope = tuple[str, ...]
SERIES: Scope = ("source", "population")
SOURCE: Scope = ("source",)
ANALYSIS: Scope = ("analysis",)
WAREHOUSE: Scope = ()


@dataclass(frozen=True)
class Model:
    name: str  # schema.table; results are in main
    file: str
    sql: str
    description: str
    key: list[str]
    columns: dict[str, str]  # name to comment; for results only
    inputs: list[str]
    requires: list[str]  # inputs without whose rows the model has none, and so need not run
    calls_udf: bool
    is_inline: bool  # cheaper to repeat in each model that reads it than to keep
    is_build_only: bool  # neither it nor what reads it stays in the file as a view
    is_over_source: bool  # it combines series, though its rows are each of one series

    @property
    def schema(self) -> str:
        return self.name.partition(".")[0]

    @property
    def table(self) -> str:
        return self.name.partition(".")[2]

    @property
    def is_result(self) -> bool:
        return self.schema == "main"

    @property
    def scope(self) -> Scope:
        """A result's scope, which its leading columns tell unless it says `-- scope: source`."""
        scopes = (SOURCE,) if self.is_over_source else (SERIES, SOURCE, ANALYSIS)
        return next((s for s in scopes if tuple(self.columns)[: len(s)] == s), WAREHOUSE)
