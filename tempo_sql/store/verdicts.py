"""What a source's failed audits lead to: changes let in, series held back, or the whole source."""

from collections import Counter
from collections.abc import Collection, Sequence

from msgspec import Struct

from tempo_sql.store.audits import Offence, grouped
from tempo_sql.store.held_back import Hold

# A fault that so many of a source's series share is the delivery's, and may be hidden in the others.
_SHARED_BY = 5
_SHARED_BY_SHARE = 0.2
_SHARES_BY_AUDIT = {"short_year": 0.5}  # true falls come together, as in 2022
_NAMED_AT_MOST = 10


class Accepted(Struct, frozen=True):
    """What the user has looked at."""

    names: Collection[str] = ()  # SOURCE, SOURCE/POPULATION, or an analysis
    is_every_source: bool = False

    @classmethod
    def of(cls, accept: bool | str | Collection[str]) -> "Accepted":
        """True, or an empty name, stands for every source that the run reads."""
        if isinstance(accept, bool):
            return cls(is_every_source=accept)
        names = [accept] if isinstance(accept, str) else accept
        return cls([name for name in names if name], "" in names)

    def changes_of(self, name: str) -> bool:
        return self.is_every_source or name in self.names

    def populations(self, source: str) -> list[str]:
        """Those that it names in a source. Either name may itself have a slash."""
        prefix = f"{source}/"
        return [name.removeprefix(prefix) for name in self.names if name.startswith(prefix)]

    def concerns(self, source: str) -> bool:
        """Whether it names the source or any population in it, which may be a parent of others."""
        return self.changes_of(source) or bool(self.populations(source))

    def covers(self, offence: Offence) -> bool:
        """A figure that cannot be needs its series named."""
        is_named = offence.population in self.populations(offence.name)
        return is_named or (offence.is_change and self.changes_of(offence.name))


def is_of_whole_delivery(offences: Sequence[Offence], series_count: int) -> bool:
    failing = Counter(audit for audit, _ in {(o.audit, o.population) for o in offences})
    is_shared = any(
        count >= max(_SHARED_BY, _SHARES_BY_AUDIT.get(audit, _SHARED_BY_SHARE) * series_count)
        for audit, count in failing.items()
    )
    return is_shared or any(offence.population is None for offence in offences)


def holds(offences: Sequence[Offence]) -> dict[str, Hold]:
    """The reason to hold back each population."""
    own = grouped(offences, lambda offence: offence.population or "")
    return {code: Hold(found[0].audit, " ".join(summary(found))) for code, found in own.items()}


def summary(offences: Sequence[Offence]) -> list[str]:
    """One sentence for each audit, about its first offence."""
    by_audit = grouped(offences, lambda offence: offence.audit)
    return [first.sentence(len(others)) for first, *others in by_audit.values()]


def remedy(source: str, offences: Sequence[Offence]) -> str:
    """What to do about a whole delivery that is refused."""
    impossible = [offence.population for offence in offences if not offence.is_change]
    if not impossible:
        return f"If the change is real, add --accept {source}."
    return f"If that is right, name each such series, as in --accept {source}/{impossible[0]}."


def describe(source: str, held: dict[str, Hold]) -> str:
    """The message about a source's series that are held back."""
    lines = [hold.message for hold in held.values()][:_NAMED_AT_MOST]
    if more := len(held) - len(lines):
        lines.append(f"The table held_back has {more:,} more.")
    first = next(iter(held))
    if len(held) == 1:
        lines.append(
            f"{first} is held back, and keeps its last good data. If the change is real, add "
            f"--accept {source}/{first}."
        )
    else:
        lines.append(
            f"These {len(held):,} series are held back, and keep their last good data. For each "
            f"change that is real, add its name, as in --accept {source}/{first}."
        )
    return "\n  ".join(lines)
