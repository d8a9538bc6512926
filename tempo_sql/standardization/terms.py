"""The levels and interactions that get a relative risk, and the patterns that they apply to."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.factors import UNKNOWN, Factor
from tempo_sql.readers.survey.programmes import PARITY
from tempo_sql.readers.survey.records import spelling
from tempo_sql.solvers.arrays import Ints
from tempo_sql.solvers.risk_models import Terms
from tempo_sql.standardization.splitting import Columns

_MAX_TERMS = 2_000


@dataclass(frozen=True)
class Parameter:
    """A row of store.analysis_parameters."""

    parameter: int
    kind: str
    factor: str | None = None
    level: str | None = None
    point: float | None = None
    is_baseline: bool = False
    parts: tuple[int, ...] | None = None


class FactorTerms:
    def __init__(
        self,
        file: str,
        factors: Sequence[Factor],
        codes: Ints,
        cells: Columns,
        options: AnalysisOptions,
    ) -> None:
        """`codes` are the combinations that occur. A pattern is a position among them."""
        self._file, self._factors, self._cells = file, {f.name: f for f in factors}, cells
        self.parameters: list[Parameter] = []
        self._patterns: list[Ints] = []  # by parameter
        self.by_level: dict[str, Ints] = {}  # by factor: each pattern's parameter
        self.profiled: str | None = None  # the factor whose levels each have their own age profile
        chosen = {
            self._factor(name, "--baseline").name: level for name, level in options.baseline.items()
        }
        for factor in factors:
            self._add_levels(factor, factor.decode(codes), chosen.get(factor.name))
        for names in self._interactions(options.interactions):
            self._add_interaction(names)
        self.pair_patterns = np.concatenate([np.zeros(0, np.int64), *self._patterns])
        self.pair_parameters = np.repeat(
            np.arange(len(self._patterns)), list(map(len, self._patterns))
        )

    @property
    def baseline(self) -> str:
        return (
            ", ".join(f"{p.factor}={p.level}" for p in self.parameters if p.is_baseline)
            or "all women"
        )

    def profiles(self) -> list[Parameter]:
        """The levels that have their own age profile, the baseline first."""
        levels = [p for p in self.parameters if p.kind == "level" and p.factor == self.profiled]
        return sorted(levels, key=lambda level: not level.is_baseline)

    def for_standardization(self) -> list[Parameter]:
        """A level with its own age profile has no relative risk."""
        own = set(self.profiles())
        return [replace(p, kind="profile") if p in own else p for p in self.parameters]

    def without_parity(self) -> list[Parameter]:
        parity = {p.parameter for p in self.parameters if str(p.factor).casefold() == PARITY}
        return [p for p in self.parameters if parity.isdisjoint(p.parts or ())]

    def for_solver(self, parameters: Sequence[Parameter], size: int) -> Terms:
        free = [p.parameter for p in parameters if not p.is_baseline and p.kind != "profile"]
        return Terms(size, np.array(free, dtype=np.int64), self.pair_patterns, self.pair_parameters)

    def _add_levels(self, factor: Factor, levels: Ints, chosen: str | None) -> None:
        births, exposure = (
            np.bincount(levels[self._cells["pattern"]], self._cells[name], len(factor.levels))
            for name in ("births", "exposure")
        )
        names = [name for n, name in enumerate(factor.levels) if name != UNKNOWN or exposure[n] > 0]
        usable = [name for n, name in enumerate(factor.levels) if births[n] > 0]
        chosen = next((n for n in names if chosen and spelling(n) == spelling(chosen)), chosen)
        if chosen is None and factor.name.casefold() == PARITY and "0" in usable:
            chosen = "0"
        elif chosen is None:
            chosen = max(
                usable, key=lambda name: (name != UNKNOWN, exposure[factor.levels.index(name)])
            )
        elif chosen not in names:
            cause = f"{factor.name} has no level '{chosen}'{_hint(chosen, names)}"
            raise InputError(
                self._file, cause, f"Give --baseline one of its levels: {listed(names)}"
            )
        elif chosen not in usable:
            cause = f"level '{chosen}' of {factor.name} has no births, so cannot be the baseline"
            raise InputError(self._file, cause, f"Give --baseline one of: {listed(usable)}")
        self.by_level[factor.name] = parameters = np.full(len(levels), -1)
        for name in names:
            number, patterns = (
                len(self.parameters),
                np.flatnonzero(levels == factor.levels.index(name)),
            )
            parameters[patterns] = number
            self._add(
                Parameter(number, "level", factor.name, name, None, name == chosen, (number,)),
                patterns,
            )

    def _add_interaction(self, names: Sequence[str]) -> None:
        choices = [
            [p for p in self.parameters if p.factor == name and not p.is_baseline] for name in names
        ]
        self._check_room(math.prod(map(len, choices)))
        for levels in product(*choices):
            has_all = np.all([self.by_level[str(p.factor)] == p.parameter for p in levels], axis=0)
            parameter = Parameter(
                len(self.parameters),
                "interaction",
                " × ".join(names),
                " × ".join(str(p.level) for p in levels),
                parts=tuple(p.parameter for p in levels),
            )
            self._add(parameter, np.flatnonzero(has_all))

    def _add(self, parameter: Parameter, patterns: Ints) -> None:
        self._check_room(1)
        self.parameters.append(parameter)
        self._patterns.append(patterns)

    def _check_room(self, more: int) -> None:
        if len(self.parameters) + more > _MAX_TERMS:
            cause = f"the model has over the limit of {_MAX_TERMS:,} relative risks"
            raise InputError(self._file, cause, "Use fewer levels or interactions")

    def _interactions(self, given: Sequence[str]) -> list[tuple[str, ...]]:
        """An interaction of three factors brings those of each two with it."""
        known = "|".join(map(re.escape, sorted(self._factors, key=len, reverse=True))) or "$^"
        found: dict[frozenset[str], tuple[str, ...]] = {}
        for text in given:
            parts = re.findall(rf" *({known}|[^:*×]+?) *(?:[:*×]|$)", text)
            if others := self._beside_age(parts):
                self._add_profiles(text, others)
                continue
            names = list(dict.fromkeys(self._factor(part, "--interactions").name for part in parts))
            if len(names) < 2:
                raise InputError(
                    self._file, f"'{text}' is no interaction", "Write two factors, as A:B"
                )
            for size in range(2, len(names) + 1):
                for subset in combinations(names, size):
                    found.setdefault(frozenset(subset), subset)
        return sorted(found.values(), key=len)

    def _beside_age(self, parts: Sequence[str]) -> list[str]:
        """What interacts with age, unless age is the name of a factor."""
        others = [part for part in parts if part.casefold() != "age"]
        is_a_factor = "age" in map(str.casefold, self._factors)
        return others if len(others) < len(parts) and not is_a_factor else []

    def _add_profiles(self, text: str, names: Sequence[str]) -> None:
        factor = self._factor(names[0], "--interactions").name
        if len(names) > 1 or self.profiled not in (None, factor):
            cause = f"'{text}' makes a second factor interact with age"
            raise InputError(self._file, cause, "Choose one, or join the two in one column")
        self.profiled = factor

    def _factor(self, name: str, flag: str) -> Factor:
        for known in sorted(self._factors, key=lambda known: known != name):
            if known.casefold() == name.casefold():
                return self._factors[known]
        cause = f"{flag} names '{name}', which is not a factor{_hint(name, list(self._factors))}"
        raise InputError(
            self._file, cause, f"--factors has: {listed(list(self._factors)) or 'none'}"
        )


def _hint(text: str, known: list[str]) -> str:
    near = difflib.get_close_matches(text, known, n=1)
    return f" (did you mean '{near[0]}'?)" if near else ""
