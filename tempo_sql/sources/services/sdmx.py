"""`sdmx:URL`: a data query to an SDMX service, in one call if it can be."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from urllib.parse import quote

from tempo_sql.regexes import regex
from tempo_sql.sources.services.addresses import parameters, with_parameters, with_path
from tempo_sql.sources.services.rows import Rows
from tempo_sql.sources.services.selection import items_of, span_of
from tempo_sql.sources.web.client import Client
from tempo_sql.sources.web.failures import FetchError, TooLargeError
from tempo_sql.sources.web.pacing import Rate
from tempo_sql.sources.web.replies import Reply

# The standard has no way to ask for limits, and ISTAT blocks for days an address that calls faster.
RATE = Rate(5, 60)
_HOURLY_RATES = {"sdmx.oecd.org": Rate(60, 3600)}

_CSV = "application/vnd.sdmx.data+csv"
_TIME = "TIME_PERIOD"
_FIRST_YEAR = 1950  # where halving starts from; earlier years are fetched too
# The path of version 2.1. That of 3.0 has a context after /data/, and is sent as it is written.
_QUERY = regex(
    r"(?P<api>.*)/data/(?!(?:dataflow|datastructure|provisionagreement|\*)/)"
    r"(?P<flow>[^/]+)(?:/(?P<key>[^/]*))?(?P<provider>/.*)?",
    re.IGNORECASE,
)


def fetch(client: Client, url: str, select: Mapping[str, str]) -> Reply:
    if "/data/" not in url.lower():
        raise FetchError("is not a data query", "Write sdmx:https://HOST/rest/data/FLOW/KEY")
    hourly = (rate for host, rate in _HOURLY_RATES.items() if f"//{host}/" in url)
    client.keep_to(next(hourly, RATE))
    if query := _QUERY.fullmatch(url.partition("?")[0]):
        url = _narrowed(client, url, query, select)
    try:
        reply = _csv(client, url, "1.0.0" if query else "2.0.0", if_changed=True)
    except TooLargeError as refusal:
        if not query:
            raise
        # ISTAT sends a year more than endPeriod, so the halves may overlap.
        whole = Rows.joined(list(_halves(client, url, refusal)))
        distinct = [*map(list, dict.fromkeys(map(tuple, whole.rows)))]
        return _table(replace(whole, rows=distinct), select)
    return replace(reply, body=_table(Rows.of(reply), select).body)


def _table(rows: Rows, select: Mapping[str, str]) -> Reply:
    return Rows.joined([rows]).narrowed(select, _code_and_label).as_reply()


def _code_and_label(text: str) -> tuple[str, str]:
    code, colon, label = text.partition(":")
    return (code, label.strip()) if colon and code and " " not in code else (text, text)


def _csv(client: Client, url: str, version: str, *, if_changed: bool = False) -> Reply:
    """With labels if the service offers them, as they tell the reader what the codes mean."""
    for accept in (f"{_CSV};version={version};labels=both", _CSV):
        try:
            reply = client.get(url, accept=accept, if_changed=if_changed)
        except FetchError as error:
            if error.status not in (406, 415):
                raise
        else:
            if re.search("^\\W*(DATAFLOW|STRUCTURE)|OBS_VALUE", reply.start.partition("\n")[0]):
                return reply
    remedy = "Add the service's own parameter for it, such as ?format=SDMX-CSV"
    raise FetchError("the service does not send SDMX-CSV", remedy)


def _halves(client: Client, url: str, refusal: TooLargeError) -> Iterator[Rows]:
    """The earlier and the later years, each halved again while it is refused."""
    given = parameters(url)
    first, last = (re.match(r"\d{4}", given.get(end, "")) for end in ("startPeriod", "endPeriod"))
    low, high = int(first[0]) if first else _FIRST_YEAR, int(last[0]) if last else date.today().year
    if low >= high or any(name.lower().endswith("nobservations") for name in given):
        raise refusal
    middle = (low + high) // 2
    for bound in ({"endPeriod": str(middle)}, {"startPeriod": str(middle + 1)}):
        half = with_parameters(url, bound)
        try:
            yield Rows.of(_csv(client, half, "1.0.0"))
        except TooLargeError as error:
            yield from _halves(client, half, error)
        except FetchError as error:
            is_empty = re.search(r"No ?(Records|Results|Data)", error.cause, re.IGNORECASE)
            if not (error.status == 204 or (error.status == 404 and is_empty)):
                raise


def _narrowed(client: Client, url: str, query: re.Match[str], select: Mapping[str, str]) -> str:
    """Leave to the service what it can select. The reply is narrowed in any case."""
    codes = {}
    for name, text in select.items():
        items = items_of(text)
        if name.upper() != _TIME:
            if all(re.fullmatch(r"[A-Z0-9_@$-]+", item) for item in items):
                codes[name.upper()] = "+".join(quote(item, safe="@$") for item in items)
        elif len(items) == 1 and (span := span_of(items[0])):
            bounds = zip(("startPeriod", "endPeriod"), span, strict=True)
            url = with_parameters(url, {n: v for n, v in bounds if v and n not in parameters(url)})
    dimensions = _dimensions(client, url, query) if codes else []
    is_all = query["key"] in (None, "", "all")
    slots = [""] * len(dimensions) if is_all else query["key"].split(".")
    if len(slots) != len(dimensions) or codes.keys().isdisjoint(dimensions):
        return url
    key = ".".join(
        slot or codes.get(name, "") for slot, name in zip(slots, dimensions, strict=True)
    )
    return with_path(url, f"{query['api']}/data/{query['flow']}/{key}{query['provider'] or ''}")


def _dimensions(client: Client, url: str, query: re.Match[str]) -> list[str]:
    """In the order of the key, or none if the service does not tell."""
    flow = query["flow"].split(",")
    reference = "/".join([*(["all"] if len(flow) == 1 else []), *flow, "latest"][:3])
    unwanted = [
        name for name in parameters(url) if re.search("period|format|detail|obs", name, re.I)
    ]
    address = with_path(url, f"{query['api']}/dataflow/{reference}")
    address = with_parameters(address, dict.fromkeys(unwanted) | {"references": "datastructure"})
    try:
        reply = client.get(address, accept="application/vnd.sdmx.structure+xml;version=2.1")
    except FetchError as error:
        if error.status is None:
            raise
        return []
    text = reply.read().decode(errors="replace")
    names = re.findall(r'<(?:\w+:)?Dimension\s[^>]*?\bid="([^"]+)"', text)
    return [name.upper() for name in names]
