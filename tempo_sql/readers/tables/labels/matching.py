"""Finding words and phrases in labels, by looking them up."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache
from itertools import pairwise

from tempo_sql.readers.tables.folding import fold
from tempo_sql.regexes import regex

# Chinese, Japanese and Korean words stand side by side, so theirs may begin and end anywhere.
_UNSPACED = "\u3040"
_RUN = regex(r"[^\W\d_]+|\d+")
_ENTRY_PART = regex(r"(?:[^\W\d_]|\*)+|\d+")
_WIDEST_GAP = 3  # characters between the words of a phrase
_REMEMBERED = 1 << 12

Place = tuple[int, int]


@lru_cache(maxsize=1 << 14)
def _tokens(text: str) -> list[tuple[str, int, int]]:
    """The runs of letters or digits in folded text, with their places."""
    if not text.isascii():
        text = "".join(" " if letter >= _UNSPACED else letter for letter in text)
    return [(run[0], *run.span()) for run in _RUN.finditer(text)]


def words_in(text: str) -> list[str]:
    return [run for run in _RUN.findall(fold(text)) if not run.isdecimal()]


def _fits(word: str, entry: str) -> bool:
    stem = entry.strip("*")
    if entry[0] == "*":
        return stem in word if entry[-1] == "*" else word.endswith(stem)
    if entry[-1] == "*":
        return word.startswith(stem)
    head, star, tail = entry.partition("*")
    return word.startswith(head) and word.endswith(tail) if star else word == entry


class _Index:
    def __init__(self, entries: str) -> None:
        self.whole: set[str] = set()
        self.unspaced: list[str] = []
        self.phrases: dict[str, list[list[str]]] = defaultdict(list)  # by first word, or "*"
        starred = []
        for entry in sorted(map(fold, entries.split()), key=len, reverse=True):
            if not entry.isascii() and max(entry) >= _UNSPACED:
                self.unspaced.append(entry)
                continue
            parts = _ENTRY_PART.findall(entry)
            if len(parts) > 1:
                self.phrases["*" if "*" in parts[0] else parts[0]].append(parts)
            joined = "".join(parts)
            starred += [joined] if "*" in joined else []
            self.whole.add(joined)
        self.beginnings = tuple(e[:-1] for e in starred if e.index("*") == len(e) - 1)
        self.others = [entry for entry in starred if entry.index("*") < len(entry) - 1]

    def has(self, word: str) -> bool:
        if word in self.whole or word.startswith(self.beginnings):
            return True
        return len(word) > 3 and any(_fits(word, entry) for entry in self.others)

    def phrase_at(self, tokens: list[tuple[str, int, int]], at: int) -> int:
        """The number of words in the longest phrase that begins here."""
        for parts in self.phrases.get(tokens[at][0], []) + self.phrases.get("*", []):
            run = tokens[at : at + len(parts)]
            if len(run) == len(parts) and all(map(_fits, (word for word, _, _ in run), parts)):
                gaps = (after[1] - before[2] for before, after in pairwise(run))
                if max(gaps) <= _WIDEST_GAP:
                    return len(parts)
        return 0


class Words:
    """Whole words and phrases. In an entry, `_` joins a phrase and `*` is any run of letters."""

    def __init__(self, entries: str, parts: tuple["Words", ...] = ()) -> None:
        self._entries, self._parts = entries, parts
        self._places = lru_cache(maxsize=_REMEMBERED)(self._find)

    def __or__(self, other: "Words") -> "Words":
        return _union(self, other)

    @cached_property
    def _index(self) -> _Index:
        return _Index(self._entries)

    def _find(self, label: str) -> list[Place]:
        if self._parts:
            return sorted(place for part in self._parts for place in part._places(label))
        text, index = fold(label), self._index
        tokens, found = _tokens(text), []
        for at, (word, start, end) in enumerate(tokens):
            if index.phrases and (length := index.phrase_at(tokens, at)):
                found.append((start, tokens[at + length - 1][2]))
            elif index.has(word):
                found.append((start, end))
        for entry in () if text.isascii() else index.unspaced:
            if entry in text:
                edge = r"(?<!\d)" if entry[0].isdigit() else ""
                found += [match.span() for match in re.finditer(edge + re.escape(entry), text)]
        return sorted(found)

    def search(self, text: str) -> Place | None:
        """The place of the first match in `fold(text)`."""
        return next(iter(self._places(text)), None)

    def occur_in(self, text: str) -> bool:
        return bool(self._places(text))

    def occur_among(self, texts: Iterable[str]) -> bool:
        return any(map(self._places, texts))

    def begin(self, text: str) -> bool:
        places = self._places(text)
        return bool(places) and places[0][0] == 0

    def remove_from(self, text: str) -> str:
        folded, kept, done = fold(text), [], 0
        for start, end in self._places(text):
            kept.append(folded[done:start])
            done = max(done, end)
        return " ".join(" ".join([*kept, folded[done:]]).split()) if kept else folded

    def make_up(self, text: str) -> bool:
        """Whether the text has these words and no others."""
        return self.occur_in(text) and not words_in(self.remove_from(text))


@cache
def _union(first: Words, second: Words) -> Words:
    return Words("", (*(first._parts or (first,)), *(second._parts or (second,))))
