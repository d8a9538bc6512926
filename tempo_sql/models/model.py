"""One model, as parsed from its file."""

from msgspec import Struct, field

from tempo_sql.database.quoting import identifier, literal

# What a result is computed for, one at a time: the columns that say whose rows they are.
Scope = tuple[str, ...]
SERIES: Scope = ("source", "population")
SOURCE: Scope = ("source",)
ANALYSIS: Scope = ("analysis",)
WAREHOUSE: Scope = ()

TIMEOUT_SECONDS = 60


class Model(Struct, frozen=True):
    name: str  # schema.table; results are in main
    file: str
    sql: str
    description: str
    key: list[str]
    columns: dict[str, str]  # name to comment; for results only
    computed: list[str]  # every name that it gives to a value; for results only
    inputs: list[str]  # as schema.table, in lower case
    # The rows without which it has none: a table, and perhaps "where" and a condition.
    requires: list[str] = field(default_factory=list)
    calls_udf: bool = False
    is_inline: bool = False  # cheaper to repeat in each model that reads it than to keep
    is_view: bool = False  # a result that is cheaper to work out when it is read than to store
    is_compact: bool = False  # a large result, stored with its series as enums behind a view
    is_build_only: bool = False  # neither it nor what reads it stays in the file as a view
    is_over_source: bool = False  # it combines series, though each row is of one
    timeout_seconds: int = TIMEOUT_SECONDS  # only a user's model is timed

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
    def is_stored(self) -> bool:
        """Whether it is a table in the warehouse. Other models are run where they are read."""
        return (self.is_result and not self.is_view) or self.is_over_source

    @property
    def storage(self) -> str:
        """The table that holds a stored model's rows."""
        return f"store.{self.table}" if self.is_compact else self.name

    @property
    def scope(self) -> Scope:
        """A stored model's scope, which its leading columns tell unless it says `-- scope: source`."""
        if self.is_over_source:
            return SOURCE
        scopes = (SERIES, SOURCE, ANALYSIS)
        return next((s for s in scopes if tuple(self.columns)[: len(s)] == s), WAREHOUSE)

    def comment_statements(self) -> list[str]:
        """The statements that put its description and its columns' comments on its table or view."""
        table = f"{self.schema}.{identifier(self.table)}"
        kind = "table" if self.is_stored and not self.is_compact else "view"
        return [f"comment on {kind} {table} is {literal(self.description or None)}"] + [
            f"comment on column {table}.{identifier(name)} is {literal(comment or None)}"
            for name, comment in self.columns.items()
        ]
