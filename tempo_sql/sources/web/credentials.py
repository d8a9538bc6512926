"""What a request may carry to prove who sends it, and to whom."""

import netrc
import os
import re
from collections.abc import Mapping
from functools import partial
from urllib.parse import quote, urlsplit

import httpx

from tempo_sql.files.locations import expanded
from tempo_sql.files.secrets import has_login
from tempo_sql.regexes import regex
from tempo_sql.sources.web.failures import FetchError

_PASSWORD_FROM_ENVIRONMENT = regex(r"(?<=://)[\w.${}-]*:\$\{\w+\}@")


def filled_in(url: str) -> httpx.URL:
    """The address to request, with each `${NAME}` read from the environment."""
    if has_login(_PASSWORD_FROM_ENVIRONMENT.sub("", url)):
        raise FetchError(
            "the address carries a user name or password, which would be stored with it",
            "Put them in ~/.netrc and give the address without them",
        )
    # A password or a parameter's value must not end early. A key may come encoded already.
    pieces = re.split(rf"({_PASSWORD_FROM_ENVIRONMENT.pattern}|=[^&]*)", url)
    escapes = (str, partial(quote, safe="%"))
    address = "".join(expanded(piece, escapes[at % 2]) for at, piece in enumerate(pieces))
    try:
        parts = urlsplit(address)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return httpx.URL(address)
    except (ValueError, httpx.InvalidURL):
        pass
    raise FetchError("is not a web address", "Give one that starts with https://")


def filled_headers(headers: Mapping[str, str]) -> dict[str, str]:
    filled = {name.strip(): expanded(value).strip() for name, value in headers.items()}
    for name, value in filled.items():
        if not (
            re.fullmatch(r"[\w!#%&'*+.^`|~-]+", name, re.ASCII) and re.fullmatch("[ -~]*", value)
        ):
            cause = "a header has a line break, or a character that HTTP forbids"
            raise FetchError(cause, "Write --header 'NAME: VALUE' in plain ASCII")
    return filled


def is_same_server(first: httpx.URL, url: httpx.URL) -> bool:
    """Whether what was meant for `first` may go to `url`. Moving up to HTTPS is allowed."""
    is_upgrade = (first.scheme, url.scheme, first.port, url.port) == ("http", "https", None, None)
    return first.host == url.host and (
        is_upgrade or (first.scheme, first.port) == (url.scheme, url.port)
    )


def login_for(url: httpx.URL, first: httpx.URL) -> tuple[str, str] | None:
    """From netrc. A redirect gets neither its default entry, nor a login sent in the clear."""
    try:
        logins = netrc.netrc(os.environ.get("NETRC")).hosts
    except OSError:
        return None
    except (netrc.NetrcParseError, UnicodeError):  # its message may quote a password
        cause = "~/.netrc cannot be parsed, or others may read it"
        raise FetchError(cause, "Mend it and run chmod 600 on it") from None
    entry = logins.get(url.host) or (logins.get("default") if is_same_server(first, url) else None)
    is_downgrade = (first.scheme, url.scheme) == ("https", "http")
    return (entry[0], entry[2]) if entry and entry[2] and not is_downgrade else None
