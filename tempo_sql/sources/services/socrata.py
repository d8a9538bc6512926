"""A Socrata resource, page by page. Asked once, it would send 1,000 rows as if they were all."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from tempo_sql.regexes import regex
from tempo_sql.sources.services.addresses import parameters, with_parameters
from tempo_sql.sources.services.rows import Rows
from tempo_sql.sources.web.client import Client
from tempo_sql.sources.web.failures import FetchError
from tempo_sql.sources.web.replies import Reply, check_size

_RESOURCE = regex(
    r"https?://[^?#]*/(?:resource|api/id)/\w{4}-\w{4}(?:\.(csv|tsv|json))?(?:[?#].*)?", re.I
)
_DEFAULT_ROWS = 1000
_ROWS_PER_PAGE = 50_000  # the most that every version of the API grants


def is_resource(url: str) -> bool:
    return _RESOURCE.fullmatch(url) is not None


def is_page(url: str, reply: Reply) -> bool:
    """A resource may also go by a name, and then only its reply tells."""
    return "/resource/" in url and "X-SODA2-Fields" in reply.headers


def fetch(client: Client, url: str, select: Mapping[str, str]) -> Reply:
    is_csv = url.partition("?")[0].lower().endswith((".csv", ".tsv"))
    query = parameters(url).get("$query")
    pages = (
        [_only_page(client.get(url), query, is_csv)] if query else [*_pages(client, url, is_csv)]
    )
    if not is_csv:
        pages = [_as_rows([record for page in pages for record in page])]
    return Rows.joined(pages).narrowed(select).as_reply()


def _pages(client: Client, url: str, is_csv: bool) -> Iterator[Any]:
    """Until one is empty, since a short page may only mean that the server grants fewer rows."""
    given = parameters(url)
    offset, size, previous, releases = _number(given, "$offset", 0), 0, None, set()
    paging = {"$limit": str(_number(given, "$limit", _ROWS_PER_PAGE)), "$order": _order(given)}
    while True:
        reply = client.get(with_parameters(url, paging | {"$offset": str(offset)}))
        page, rows = _page(reply, is_csv)
        releases.add(reply.headers.get("X-SODA2-Truth-Last-Modified"))
        if len(releases - {None}) > 1:
            raise FetchError("the table changed while its pages were fetched", "Try again later")
        if not rows:
            return
        if rows == previous:
            raise FetchError("the server sends one page again and again", "Load its export instead")
        yield page
        offset, size, previous = offset + len(rows), size + reply.body.tell(), rows
        check_size(size)


def _only_page(reply: Reply, query: str, is_csv: bool) -> Any:
    """A `$query` takes no other parameter, so it cannot be paged."""
    page, rows = _page(reply, is_csv)
    limit = re.search(r"\blimit\s+(\d+)", query, re.IGNORECASE)
    if len(rows) in (int(limit[1]) if limit else _DEFAULT_ROWS, _ROWS_PER_PAGE):
        cause = f"the $query stops at its limit of {len(rows):,} rows"
        raise FetchError(cause, "Raise its LIMIT, or write it as $select, $where and $group")
    return page


def _page(reply: Reply, is_csv: bool) -> tuple[Any, list[Any]]:
    page = Rows.of(reply) if is_csv else _records(reply)
    return page, page.rows if isinstance(page, Rows) else page


def _order(given: Mapping[str, str]) -> str | None:
    """Pages fit together only if no two rows tie."""
    is_distinct = given.get("$select", "").lower().startswith("distinct ")
    tie_breaker = given.get("$group") or (given["$select"][9:] if is_distinct else ":id")
    order = given.get("$order", "")
    return order if tie_breaker in order else ",".join(filter(None, [order, tie_breaker]))


def _number(given: Mapping[str, str], name: str, default: int) -> int:
    text = given.get(name, str(default))
    if not text.isdecimal():
        raise FetchError(f"{name} is not a whole number", "Correct it, or leave it out")
    return int(text) or default


def _records(reply: Reply) -> list[dict[str, Any]]:
    records = reply.json()
    if not isinstance(records, list) or not all(isinstance(item, dict) for item in records):
        raise FetchError("the reply is not a list of rows", "Check the address, or try again later")
    return records


def _as_rows(records: list[dict[str, Any]]) -> Rows:
    """A record leaves out the fields that are null."""
    header = list(dict.fromkeys(name for record in records for name in record))
    return Rows(header, [[_text(record.get(name)) for name in header] for record in records])


def _text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value)
