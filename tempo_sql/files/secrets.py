"""Keeps passwords and keys out of all that is shown or stored outside tempo.toml.

A key can stand anywhere in an address, so a part is shown only if it is known to be something else.
"""

import os
import re
from collections.abc import Mapping
from urllib.parse import quote, unquote

from tempo_sql.files.locations import PLACEHOLDER
from tempo_sql.regexes import regex

HIDDEN = "***"

# A password may hold "/" or "?", so a colon that no port follows also begins one.
_LOGIN = regex(
    r"""(?P<scheme>\w)://(?P<login>
        [^\s"/?#:\[]*:(?!\d*(?:[/?#\s"]|$)|\$\{\w+\}[/?#])(?:[^\s"]*|[^"\n@]*)
        | [^\s"/?#]*
    )@""",
    re.VERBOSE,
)
# To the end of the line, since an address may have been written with spaces in it.
_FROM_FIRST_ADDRESS = regex(r"(?<=\w)://.*")
_PARAMETER = regex(
    r"""(?: (?P<name>[?&;#][^\s"\\?&=]*)= | \?(?=[^\s"\\&=]+(?:[\s"\\&]|$)) )
    (?P<value>[^\s"\\&]*?)
    (?=& | [.,:;')\]]*(?:[\s"\\]|$))""",
    re.VERBOSE,
)
_SHOWN_PARAMETER = regex(
    r"""[?&;#](?:\$|%24)?(?:
        (?:output|file)?(?:format|type) | lang(?:uage)? | locale | download | detail | version
        | geo | country | region | sex | age | unit | freq | years? | time | tid | table | dataset
        | (?:start|end|since|until|last)(?:time)?(?:period|year) | valuecodes\[\w+\]
        | limit | offset | order | select | where | page | sslmode | host | port | service
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_PATH = regex(
    r"""(?P<start> (?:(?P<service>pxweb|sdmx):\s*)? https?://[^\s"\\/?#]*/ )
    (?P<path>[^\s"\\?#]*?) (?= [?#] | ;\w+= | [.,:;')\]`]*(?:[\s"\\]|$) )""",
    re.VERBOSE | re.IGNORECASE,
)
_SHOWN_SEGMENT = regex(
    r""".+\.(?:[ct]sv|txt|dat|json(?:l|stat)?|xml|html?|xls[xmb]?|ods|px|parquet|zip|gz)
    | (?:19|20)\d\d | \$\{\w+\} | """,
    re.VERBOSE | re.IGNORECASE,
)
# A service's protocol fixes the end of the path, which names the table.
_TABLE = {"pxweb": r"[^/]*/?$", "sdmx": r"(?<![^/])data(?:/[^/]*){1,2}(?:/all)?/?$"}
# In a URL for PostgreSQL. One that is written as ${NAME} may stay.
_PASSWORD = regex(
    r"(?P<user>://[^:/@]*):(?!\$\{\w+\}@).*(?=@)|(?<=[?&])\w*(password|secret)=(?!\$\{\w+\}(&|$))[^&]*&?"
)
_PASSWORD_KEYWORD = regex(r"""(?<![^'"\s(])(password=)[^\s'"\\)]*""", re.IGNORECASE)
_PROSE = regex(r"[A-Z]?[a-z]{1,13}")
_SHORTEST_KEY = 5


def redacted(text: str) -> str:
    """Returns `text` with each URL cut to its host, its file's name and what chooses data.

    JSON stays valid, and `${NAME}` stays.
    """
    return _PATH.sub(_hidden_path, without_credentials(text))


def redacted_url(url: str) -> str:
    """Returns the same for one whole address, in which a space ends nothing."""
    prefix, slashes, rest = url.partition("://")
    path = re.match("[^?#]*", rest)[0] if not has_login(url) else ""  # type: ignore[index]
    escaped = re.sub(r'[\s"\\]', lambda mark: quote(mark[0]), path)
    return redacted(prefix + slashes + escaped + rest.removeprefix(path))


def without_credentials(text: str) -> str:
    """Returns `text` with logins, passwords and parameters hidden, but not paths."""
    text = _PASSWORD_KEYWORD.sub(rf"\1{HIDDEN}", _LOGIN.sub(_hidden_login, text))
    return _FROM_FIRST_ADDRESS.sub(lambda rest: _PARAMETER.sub(_hidden_parameter, rest[0]), text)


def without_password(url: str) -> str:
    """Returns a URL that still leads to the same PostgreSQL server."""
    return _PASSWORD.sub(r"\g<user>", url).rstrip("?&")


def has_login(url: str) -> bool:
    return _LOGIN.search(url) is not None


def without_echoes(text: str, url: str, headers: Mapping[str, str]) -> str:
    """Returns a server's words without what it repeats of a request's hidden parts."""
    for key in sorted(_keys(url, headers), key=len, reverse=True):
        # A quotation may be cut off within the key.
        starts = "|".join(re.escape(key[:end]) for end in range(len(key), _SHORTEST_KEY - 1, -1))
        text = re.sub(f"{re.escape(key)}|(?:{starts})(?=['\"…]|\\.\\.\\.)", HIDDEN, text)
    return redacted(text)


def _keys(url: str, headers: Mapping[str, str]) -> set[str]:
    """Returns whatever a request carries that is never shown, in each of its spellings."""
    variables = PLACEHOLDER.findall(" ".join([url, *headers.values()]))
    keys = {os.environ.get(name, "").strip() for name in variables}
    keys |= {word for value in headers.values() for word in value.split()}
    shown = redacted_url(url)
    keys |= set(re.split("[?&=;#]", url)[1:]) - set(re.split("[?&=;#]", shown))
    segments = set(re.split("[?#]", url)[0].split("/")[3:]) - set(re.split("[/?#]", shown))
    # A plain word, such as "births", is hidden only where it is quoted as part of a path.
    keys |= {f"/{segment}" if _PROSE.fullmatch(segment) else segment for segment in segments}
    return {
        spelling
        for key in keys
        for spelling in (key, unquote(key), quote(key, "%"))
        if len(spelling) >= _SHORTEST_KEY and not PLACEHOLDER.fullmatch(spelling)
    }


def _hidden_path(match: re.Match[str]) -> str:
    path = match["path"]
    table = match["service"] and re.search(_TABLE[match["service"].lower()], path)
    end = table.start() if table else len(path)
    segments = [s if _SHOWN_SEGMENT.fullmatch(s) else HIDDEN for s in path[:end].split("/")]
    return match["start"] + re.sub(r"(\*\*\*/)+(?=\*\*\*)", "", "/".join(segments)) + path[end:]


def _hidden_login(match: re.Match[str]) -> str:
    user, colon, password = match["login"].partition(":")
    if re.search(r"https?$", match.string[: match.end("scheme")], re.IGNORECASE):
        user = _hidden(user)  # on the web, it is often the key itself
    return f"{match['scheme']}://{user}{colon}{_hidden(password)}@"


def _hidden_parameter(match: re.Match[str]) -> str:
    value = match["value"]
    is_plain = value == "*" or _SHOWN_PARAMETER.fullmatch(match["name"] or "")
    # The member of an archive is named after an address that is hidden already.
    if (is_plain and "=" not in value) or value.startswith(f"{HIDDEN}/"):
        return match[0]
    return match[0].removesuffix(value) + _hidden(value)


def _hidden(secret: str) -> str:
    pieces = re.split(r"(\$\{\w+\})", secret)
    return "".join(p if not p or PLACEHOLDER.fullmatch(p) else HIDDEN for p in pieces)
