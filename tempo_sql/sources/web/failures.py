"""The ways a request fails. `downloads` names the input, and takes any key out of the cause."""

import json
import re
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

MORE_TIME = "raise download_wait_minutes under [settings] in tempo.toml"

_TRANSIENT_STATUSES = {408, 409, 429, 500, 502, 503, 504}  # Canada sends 409 during its updates


class FetchError(Exception):
    def __init__(self, cause: str, remedy: str, status: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.status = cause, remedy, status


class TooLargeError(FetchError):
    """A smaller request may be granted."""


class TransientError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait: float | None = None, status: int | None = None) -> None:
        super().__init__(cause)
        self.wait, self.status = wait, status


class NotReadyError(Exception):
    """The service is preparing the data. Eurostat's SDMX gives the job a key to ask after."""

    def __init__(self, wait: float | None = None, job: str | None = None) -> None:
        super().__init__()
        self.wait, self.job = wait, job


def check_reply(status: int, reason: str, start: str, wait: float | None) -> None:
    """Raise unless the reply is data. Eurostat sends some refusals with the status 200."""
    message = _fault(start) or ("" if status in (200, 206) else _explanation(start))
    answer = f"the server answered {status} {reason}".rstrip() + (
        f" ({message})" if message else ""
    )
    queued = re.search(r"<(?:\w+:)?queued>(?:\s*<(?:\w+:)?id>([\w-]+)<)?", start)
    if queued or status == 202 or "ASYNCHRONOUS_RESPONSE" in message:
        raise NotReadyError(wait, queued[1] if queued else None)
    if status in (206, 413, 414) or re.search("EXTRACTION_TOO_BIG|(?i:too many cells)", message):
        cause = f"the request is too large for the server ({message or f'HTTP {status} {reason}'})"
        raise TooLargeError(cause, "Ask for a smaller selection", status)
    if status in _TRANSIENT_STATUSES:
        raise TransientError(answer, wait, status)
    if status in (401, 403):
        remedy = "Put your login for this host in ~/.netrc, or give its key with --header"
        raise FetchError(answer, remedy, status)
    if status != 200 or message:
        raise FetchError(answer, "Check the address and the codes in it", status)


def seconds_to_wait(retry_after: str, server_date: str) -> float | None:
    """Retry-After is seconds or a date, and a date is read on the server's clock."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    if until := _moment(retry_after):
        return max((until - (_moment(server_date) or datetime.now(UTC))).total_seconds(), 0)
    return None


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _fault(body: str) -> str:
    """The text of a SOAP fault, or of an error or warning in Eurostat's JSON."""
    if fault := re.search(r"<faultstring>([^<]*)", body):
        return fault[1]
    try:
        reply = json.loads(body)
        problem = reply.get("error") or ({} if "dimension" in reply else reply["warning"])
        return str((problem[0] if isinstance(problem, list) else problem)["label"])
    except (ValueError, AttributeError, LookupError, TypeError, RecursionError):
        return ""


def _explanation(body: str) -> str:
    """What a refusal says for itself: in JSON, in SDMX-ML or as plain text, but not in HTML."""
    if text := re.search(r"<\w+:Text[^>]*>([^<]*)", body):
        return text[1]
    try:
        reply = json.loads(body)
        said = (reply.get(key) for key in ("title", "detail", "message", "error"))
        return ": ".join(dict.fromkeys(text for text in said if isinstance(text, str)))
    except (ValueError, AttributeError, RecursionError):
        return "" if "<" in body or "\ufffd" in body else body.strip()
