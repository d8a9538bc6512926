"""The statements of a PC-Axis file that stand before its data."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tempo_sql.errors import InputError

REMEDY = "Download it again"

# A group is repeated as (?>(?:...)*), since Python gets (?:...)*+ wrong before 3.11.5.
_KEY = re.compile(r'\s*+([\w-]++)\s*+(?:\[([^\]]*+)\])?\s*+(?:\(((?>(?:"[^"]*+"|[^")])*))\))?\s*+=')
# Off the specification, some offices close each paragraph of a text with its own semicolon.
_VALUE = re.compile(r'((?>(?:"[^"]*+"|[^";]|;(?=\s*+"))*));')
_STRAY_QUOTE = re.compile(r'\s*+(TLIST ?\(\w+\))"(?=\s*+[,;])', re.IGNORECASE)
_ITEM = re.compile(r'(?>(?:"[^"]*+"\s*+)+)|[^",;\s]++')
_TYPICAL = re.compile(
    r"(?:^|;)\s*(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX"
    r"|SUBJECT-\w+|TITLE|CONTENTS|STUB|HEADING)\s*=",
    re.IGNORECASE,
)


def is_pc_axis(text: str) -> bool:
    """The keywords may come in any order."""
    head = text[:4000]
    return bool(_KEY.match(head) and _TYPICAL.search(head))


class Keywords:
    """The statements in one language. Each is about the table, a variable, a value or cells."""

    def __init__(self) -> None:
        self._items: defaultdict[str, dict[tuple[str, ...], list[str]]] = defaultdict(dict)

    def add(self, name: str, about: tuple[str, ...], items: list[str]) -> None:
        earlier = self.items(name, *about) if "NOTE" in name else []
        self._items[name][about] = earlier + items

    def items(self, name: str, *about: str) -> list[str]:
        return self._items[name].get(about, [])

    def texts(self, names: str, *about: str) -> tuple[str, ...]:
        """What several keywords, set apart by spaces, say about one thing."""
        return tuple(text for name in names.split() for text in self.items(name, *about) if text)

    def each(self, names: str) -> Iterator[tuple[tuple[str, ...], list[str]]]:
        for name in names.split():
            yield from self._items[name].items()

    @property
    def variables(self) -> list[str]:
        return self.items("STUB") + self.items("HEADING")


def read_keywords(file: str, text: str) -> tuple[list[Keywords], int]:
    """The default language, then English and any others; and the place where the data begin."""
    languages: defaultdict[str, Keywords] = defaultdict(Keywords, {"": Keywords()})
    at = 0
    while key := _KEY.match(text, at):
        if key[1].upper() == "DATA":
            order = sorted(languages, key=lambda code: (code != "", code != "en"))
            return [languages[code] for code in order], key.end()
        # Some writers put a quote after TLIST(A1), and the format's own editor passes over it.
        stray = _STRAY_QUOTE.match(text, key.end())
        value = _VALUE.match(text, (stray or key).end())
        if not value:
            break
        language = (key[2] or "").strip('" ').lower()
        if language in map(str.lower, languages[""].items("LANGUAGE")):
            language = ""
        items = _items(f"{stray[1] if stray else ''}{value[1]}")
        languages[language].add(key[1].upper(), tuple(_items(key[3] or "")), items)
        at = value.end()
    line = text.count("\n", 0, len(text) - len(text[at:].lstrip())) + 1
    raise InputError(file, "expected KEYWORD=value; or DATA= here", REMEDY, line=line)


def _items(text: str) -> list[str]:
    """Commas part the items; quoted pieces with only space between them are one long string."""
    return [
        "".join(item.split('"')[1::2]).strip() if item.startswith('"') else item
        for item in _ITEM.findall(text)
    ]
