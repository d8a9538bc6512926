"""The requests for one input."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import httpx
from msgspec.structs import replace

from tempo_sql.files.secrets import HIDDEN
from tempo_sql.regexes import regex
from tempo_sql.sources.web import credentials
from tempo_sql.sources.web.failures import (
    MORE_TIME,
    FetchError,
    NotReadyError,
    TransientError,
    check_reply,
    seconds_to_wait,
)
from tempo_sql.sources.web.pacing import Pace, Patience, Rate
from tempo_sql.sources.web.replies import CUT_SHORT, Reply, receive
from tempo_sql.version import VERSION

ATTEMPTS = 4
FIRST_WAIT_SECONDS = 0.5
SILENCE_SECONDS = 60
MAX_REDIRECTS = 10
POLL_SECONDS = (2, 30)  # the first and the longest pause while data are prepared

_EUROSTAT_SDMX = regex(r"(.*?)/sdmx/\d\.\d/")
_JOB_STATUS = regex(r"<(?:\w+:)?status>\s*([A-Z_]+)\s*<")


class UnchangedError(Exception):
    """The server confirms the copy at hand."""


@dataclass
class Client:
    http: httpx.Client
    files: contextlib.ExitStack
    headers: Mapping[str, str]  # the user's, as written
    conditions: Mapping[str, str]  # under which the copy at hand is current
    patience: Patience
    is_service: bool  # which may be silent for minutes while it computes, unlike a server of files
    pace: Pace | None = None

    def keep_to(self, rate: Rate, *, is_guess: bool = False) -> None:
        self.pace = replace(self.pace or Pace(rate), rate=rate, is_guess=is_guess)

    def get(self, url: str, *, accept: str = "*/*", if_changed: bool = False) -> Reply:
        """`if_changed` is for a reply that is the whole document, and may raise UnchangedError."""
        return self._request(url, {"Accept": accept, **(self.conditions if if_changed else {})})

    def post(self, url: str, query: Any) -> Reply:
        return self._request(url, {}, query)

    def _request(self, url: str, headers: Mapping[str, str], query: Any = None) -> Reply:
        """Asks until the data are ready, ever less often, for as long as there is patience."""
        waited, job = 0.0, None
        while True:
            try:
                return (job and self._result(url, job)) or self._retried(url, headers, query)
            except NotReadyError as busy:
                if waited >= self.patience.seconds:
                    cause = f"the data are not ready after {self.patience.minutes:g} minutes"
                    raise FetchError(cause, f"Try again later, or {MORE_TIME}") from None
                wait = max(busy.wait or 0, POLL_SECONDS[0], min(waited / 4, POLL_SECONDS[1]))
                self.patience.pause(wait, "the service is preparing the data")
                waited, job = waited + wait, busy.job

    def _result(self, url: str, job: str) -> Reply | None:
        """Returns the data of a job in Eurostat's queue, or None if it has to be submitted again."""
        if not (api := _EUROSTAT_SDMX.match(url)):
            return None
        status = _JOB_STATUS.search(self._retried(f"{api[1]}/1.0/async/status/{job}", {}).start)
        match status and status[1]:
            case "SUBMITTED" | "PROCESSING":
                raise NotReadyError(job=job)
            case "AVAILABLE":
                return self._retried(f"{api[1]}/1.0/async/data/{job}", {})
            case "EXPIRED" | "UNKNOWN_REQUEST":
                return None
        raise FetchError("the service failed to prepare the data", "Try again later")

    def _retried(self, url: str, headers: Mapping[str, str], query: Any = None) -> Reply:
        attempt = 1
        while True:
            try:
                with _transport_failures(self.patience if self.is_service else None):
                    return self._follow(credentials.filled_in(url), headers, query)
            except TransientError as failure:
                if attempt == ATTEMPTS:
                    remedy = "Try again later, or download the file and load that"
                    raise FetchError(f"{failure}, in {ATTEMPTS} attempts", remedy) from None
                wait = failure.wait
                if wait is None and failure.status == 429 and self.pace:
                    wait = self.pace.rate.seconds
                self.patience.pause(
                    max(wait or 0, FIRST_WAIT_SECONDS * 2 ** (attempt - 1)), str(failure)
                )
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
                self.pace.turn(url.netloc.decode(), self.patience)
                if self.pace
                else contextlib.nullcontext(),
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
        reply = receive(response, body, self.patience.download_seconds, is_table=self.is_service)
        wait = seconds_to_wait(reply.headers.get("Retry-After", ""), reply.headers.get("Date", ""))
        check_reply(response.status_code, response.reason_phrase, reply.start, wait)
        return reply


@contextlib.contextmanager
def opened(
    headers: Mapping[str, str],
    conditions: Mapping[str, str],
    patience: Patience,
    *,
    is_service: bool,
) -> Iterator[Client]:
    """Its replies can be read until it is closed."""
    usual = {"User-Agent": f"tempo-sql/{VERSION}", "Accept-Encoding": "gzip"}
    timeout = httpx.Timeout(
        SILENCE_SECONDS, read=patience.seconds if is_service else SILENCE_SECONDS
    )
    try:
        http = httpx.Client(headers=usual, timeout=timeout)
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
        yield Client(http, files, headers, conditions, patience, is_service)


def _host_only(record: logging.LogRecord) -> bool:
    """httpx logs each address, keys and all, if the calling program has logging on."""
    record.args = tuple(
        f"{item.scheme}://{item.host}/{HIDDEN}" if isinstance(item, httpx.URL) else item
        for item in record.args or ()
    )
    return True


@contextlib.contextmanager
def _transport_failures(patience: Patience | None) -> Iterator[None]:
    """A service that has had all our `patience` is not given the same work again."""
    try:
        yield
    except httpx.TimeoutException as error:
        if patience and isinstance(error, httpx.ReadTimeout):
            cause = f"the service was silent for {patience.minutes:g} minutes"
            raise FetchError(cause, f"Ask for a smaller selection, or {MORE_TIME}") from None
        raise TransientError(f"the server was silent for {SILENCE_SECONDS} seconds") from None
    except httpx.ConnectError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            remedy = "If a proxy of yours signs it, name that authority's file in $SSL_CERT_FILE"
            raise FetchError(f"the server's certificate is not trusted ({error})", remedy) from None
        raise TransientError(f"the server cannot be reached ({error})") from None
    except (httpx.RemoteProtocolError, httpx.NetworkError):
        raise TransientError(CUT_SHORT) from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise FetchError(f"cannot be fetched ({error})", "Check the address") from None
