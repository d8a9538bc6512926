"""The requests for one input."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import httpx

from tempo_sql.files.secrets import HIDDEN
from tempo_sql.sources.web import credentials
from tempo_sql.sources.web.failures import FetchError, PassingError, check_reply, seconds_to_wait
from tempo_sql.sources.web.pacing import Pace, Rate, pause
from tempo_sql.sources.web.replies import CUT_SHORT, Reply, receive
from tempo_sql.version import VERSION

ATTEMPTS = 4
FIRST_WAIT_SECONDS = 0.5
SILENCE_SECONDS = 60
MAX_REDIRECTS = 10


class UnchangedError(Exception):
    """The server confirms the copy at hand."""


@dataclass
class Client:
    http: httpx.Client
    files: contextlib.ExitStack
    headers: Mapping[str, str]  # the user's, as written
    conditions: Mapping[str, str]  # under which the copy at hand is current
    pace: Pace | None = None

    def keep_to(self, rate: Rate, *, is_guess: bool = False) -> None:
        self.pace = replace(self.pace or Pace(rate), rate=rate, is_guess=is_guess)

    def get(self, url: str, *, accept: str = "*/*", if_changed: bool = False) -> Reply:
        """`if_changed` is for a reply that is the whole document, and may raise UnchangedError."""
        return self._request(url, {"Accept": accept, **(self.conditions if if_changed else {})})

    def post(self, url: str, query: Any) -> Reply:
        return self._request(url, {}, query)

    def _request(self, url: str, headers: Mapping[str, str], query: Any = None) -> Reply:
        attempt = 1
        while True:
            try:
                with _transport_failures():
                    return self._follow(credentials.filled_in(url), headers, query)
            except PassingError as failure:
                if attempt == ATTEMPTS:
                    remedy = "Try again later, or download the file and load that"
                    raise FetchError(f"{failure}, in {ATTEMPTS} attempts", remedy) from None
                wait = failure.wait
                if wait is None and failure.status == 429 and self.pace:
                    wait = self.pace.rate.seconds
                pause(max(wait or 0, FIRST_WAIT_SECONDS * 2 ** (attempt - 1)), str(failure))
                attempt += 1

    def _follow(self, first: httpx.URL, headers: Mapping[str, str], query: Any) -> Reply:
        """Redirects are followed here, since httpx would hand a key's header to any host."""
        url, is_at_home = first, True
        for _ in range(MAX_REDIRECTS + 1):
            is_at_home = is_at_home and credentials.is_same_server(first, url)
            sent = httpx.Headers(headers)
            sent.update(credentials.filled_headers(self.headers) if is_at_home else {})
            has_login = "Authorization" in sent or url.userinfo
            login = None if has_login else credentials.login_for(url, first)
            method = "GET" if query is None else "POST"
            with (
                self.pace.turn(url.netloc.decode()) if self.pace else contextlib.nullcontext(),
                self.http.stream(method, url, headers=sent, json=query, auth=login) as response,
            ):
                if response.status_code == 304 and headers.keys() & self.conditions.keys():
                    raise UnchangedError
                if not response.has_redirect_location:
                    return self._checked(response)
            url = url.join(response.headers["Location"])
            query = None if response.status_code == 303 else query
        raise FetchError(f"is redirected more than {MAX_REDIRECTS} times", "Check the address")

    def _checked(self, response: httpx.Response) -> Reply:
        body = self.files.enter_context(tempfile.SpooledTemporaryFile(max_size=1 << 24))  # noqa: SIM115
        reply = receive(response, body)
        wait = seconds_to_wait(reply.headers.get("Retry-After", ""), reply.headers.get("Date", ""))
        check_reply(response.status_code, response.reason_phrase, reply.start, wait)
        return reply


@contextlib.contextmanager
def opened(headers: Mapping[str, str], conditions: Mapping[str, str]) -> Iterator[Client]:
    """Its replies can be read until it is closed."""
    usual = {"User-Agent": f"tempo-sql/{VERSION}", "Accept-Encoding": "gzip"}
    try:
        http = httpx.Client(headers=usual, timeout=SILENCE_SECONDS)
    except OSError as error:
        variable = "SSL_CERT_FILE" if os.environ.get("SSL_CERT_FILE") else "SSL_CERT_DIR"
        cause = f"the certificates of ${variable} cannot be read ({error.strerror})"
        raise FetchError(cause, "Correct that variable, or unset it") from None
    except (ValueError, ImportError, httpx.InvalidURL):  # its message may quote a password
        remedy = "Correct $HTTPS_PROXY, $HTTP_PROXY and $ALL_PROXY, or unset them"
        raise FetchError("the proxy cannot be used", remedy) from None
    with http, contextlib.ExitStack() as files:
        logging.getLogger("httpx").addFilter(_host_only)
        files.callback(logging.getLogger("httpx").removeFilter, _host_only)
        yield Client(http, files, headers, conditions)


def _host_only(record: logging.LogRecord) -> bool:
    """httpx logs each address, keys and all, if the calling program has logging on."""
    record.args = tuple(
        f"{item.scheme}://{item.host}/{HIDDEN}" if isinstance(item, httpx.URL) else item
        for item in record.args or ()
    )
    return True


@contextlib.contextmanager
def _transport_failures() -> Iterator[None]:
    try:
        yield
    except httpx.TimeoutException:
        raise PassingError(f"the server was silent for {SILENCE_SECONDS} seconds") from None
    except httpx.ConnectError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            remedy = "If a proxy of yours signs it, name that authority's file in $SSL_CERT_FILE"
            raise FetchError(f"the server's certificate is not trusted ({error})", remedy) from None
        raise PassingError(f"the server cannot be reached ({error})") from None
    except (httpx.RemoteProtocolError, httpx.NetworkError):
        raise PassingError(CUT_SHORT) from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise FetchError(f"cannot be fetched ({error})", "Check the address") from None
