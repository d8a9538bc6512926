"""Regular expressions for a module's constants, compiled when they are first used.

A load imports over a hundred of them and uses few, and each takes longer to compile than to match.
"""

import re
from typing import Any, AnyStr, cast


def regex(pattern: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Returns a stand-in for `re.compile(pattern, flags)`. Call its methods: `re.sub` does not take it."""
    return cast(re.Pattern[AnyStr], _Deferred(pattern, flags))


class _Deferred:
    def __init__(self, pattern: str | bytes, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        vars(self)[name] = found = getattr(re.compile(self.pattern, self._flags), name)
        return found
