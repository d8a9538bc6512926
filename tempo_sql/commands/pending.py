"""Compares a source's entries in tempo.toml, and their files, with what the warehouse holds."""

from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.config.inputs import Input, ranks
from tempo_sql.errors import TempoError
from tempo_sql.sources.fetched import Fetched, fetch
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.store.inputs import StoredInput, recorded_options
from tempo_sql.store.recipes import KeptRecipes
from tempo_sql.store.state import Stored
from tempo_sql.store.warehouse import Warehouse
from tempo_sql.version import VERSION


class Source(Struct, frozen=True):
    warehouse: Warehouse
    name: str
    inputs: list[Input]  # oldest first
    known: dict[str, StoredInput]  # by key

    @classmethod
    def of(
        cls, warehouse: Warehouse, name: str, inputs: Sequence[Input], stored: Stored
    ) -> "Source":
        return cls(warehouse, name, list(inputs), stored.inputs.get(name, {}))

    def fetch(
        self,
        item: Input,
        downloads: Path,
        patience: Patience | None = None,
        *,
        force: bool = False,
        is_held_back: bool = False,
    ) -> Fetched | None:
        """None for an old release that was thrown away after a newer one had replaced it."""
        stored = self.known.get(item.key)
        if stored and is_held_back:
            # It may be a cut reply, which its server would go on confirming.
            stored = replace(stored, content_hash="")
        try:
            return fetch(item, downloads, None if force else stored, patience)
        except TempoError:
            if stored is None or not stored.is_superseded:
                raise
            return None

    def holds(self, fetched: Fetched) -> bool:
        """Whether this content was read, with these options, by these recipes and by this version."""
        stored = self.known.get(fetched.input.key)
        return fetched.matches(stored) and self._is_read_alike(fetched.input)

    def problems(self) -> list[str]:
        """Why a refresh is due, as far as can be told without a request or a query."""
        problems = []
        for item in self.inputs:
            try:
                if not self._looks_current(item):
                    problems.append(f"{item.shown} is new or has changed. Run `tempo-sql refresh`.")
            except TempoError as error:
                problems.append(str(error))
        if not problems and not self.has_same_entries():
            problems.append("its entries in tempo.toml have changed. Run `tempo-sql refresh`.")
        return problems

    def _looks_current(self, item: Input) -> bool:
        if item.is_local:
            fetched = self.fetch(item, self.warehouse.downloads)
            return fetched is None or self.holds(fetched)
        stored = self.known.get(item.key)
        return bool(stored and stored.options == recorded_options(item)) and self._is_read_alike(
            item
        )

    def _is_read_alike(self, item: Input) -> bool:
        stored, signature = (
            self.known[item.key],
            KeptRecipes(self.warehouse, self.name, item).signature(),
        )
        return (stored.recipes_hash, stored.read_by) == (signature, VERSION)

    def has_same_entries(self) -> bool:
        def places(numbers: dict[str, int]) -> dict[str, int]:
            ordered = sorted(set(numbers.values()))
            return {key: ordered.index(number) for key, number in numbers.items()}

        stored = {key: item.load_order for key, item in self.known.items()}
        return places(ranks(self.inputs)) == places(stored)
