"""What to ask Eurostat's dissemination API for a country, or for its regions."""

import math
import os
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tempo_sql.errors import InputError
from tempo_sql.regexes import regex
from tempo_sql.sources.services.json_stat_parts import axes_of, cells_of, codes_of, joined
from tempo_sql.sources.services.rows import Rows
from tempo_sql.sources.web.client import Client
from tempo_sql.sources.web.failures import FetchError
from tempo_sql.sources.web.replies import Reply

# The statuses with which it says that a dataset has nothing for a country.
NO_DATA = (400, 404)

_BASE_URL = "https://ec.europa.eu/eurostat/api/dissemination"
_MONTHLY = "demo_fmonth"  # which a country may lack
_NATIONAL = {"demo_fordagec": "", "demo_pjan": "&sex=F", _MONTHLY: ""}
# In five-year groups. The tables of single ages stop at NUTS 2, and lack some countries.
_REGIONAL = {"demo_r_fagec3": "", "demo_r_pjangrp3": "&sex=F"}
_NUTS = regex(r"[A-Z]{2}[A-Z0-9]{0,3}")
_GROUP = regex(r"(EU|EA|EEA)\d*|EFTA")
_NOWHERE = regex(r"..(X+|Z+)")  # "not regionalised" and "extra-regio"
_OUTDATED = regex(r"\((NUTS|statistical region) \d{4}\)")
_REGIONS_AT_ONCE = 150  # which keeps an address under 2,000 characters
_CHECK_THE_CODE = "Check the code: Eurostat writes EL for Greece and DE_TOT for all Germany"


class Dataset(NamedTuple):
    name: str
    url: str
    fetch: Callable[[Client, str, Mapping[str, str]], Reply]
    is_optional: bool = False


def datasets(location: str, select: Mapping[str, str]) -> list[Dataset]:
    """Returns what `eurostat:CODE` stands for."""
    code = location.partition(":")[2].strip().upper()
    if not re.fullmatch(r"[A-Z][A-Z0-9_]{1,15}", code):
        raise InputError(location, "names no country", "Give Eurostat's code, as in eurostat:SE")
    code = {"GR": "EL", "GB": "UK"}.get(code, code)
    base = os.environ.get("TEMPO_SQL_EUROSTAT_URL", _BASE_URL).rstrip("/")
    address = f"{base}/statistics/1.0/data/{{}}?format=JSON&lang=EN{{}}".format
    if (level := _nuts_level(location, code, select)) is None:
        return [
            Dataset(
                f"eurostat:{code}/{name}",
                address(name, f"&geo={code}{more}"),
                _country,
                name == _MONTHLY,
            )
            for name, more in _NATIONAL.items()
        ]
    # The fragment is not sent. It keeps the copies of two areas apart.
    area = _Area(code, level, address("demo_r_fagec3", "&age=TOTAL"))
    found = [
        Dataset(f"eurostat:{code}/{name}", f"{address(name, more)}#{code}", area.table)
        for name, more in _REGIONAL.items()
    ]
    if len(code) < 2 + level:
        found.append(Dataset(f"eurostat:{code}/regions", f"{area.listing}#{code}", area.parents))
    return found


def _nuts_level(location: str, code: str, select: Mapping[str, str]) -> int | None:
    """Returns the level to go down to, or None for a country or a group of them alone."""
    if not select:
        is_region = len(code) > 2 and _NUTS.fullmatch(code) and not _GROUP.fullmatch(code)
        return 3 if is_region else None
    level = "".join(f"{name}={text}" for name, text in select.items()).lower()
    if level not in ("nuts=1", "nuts=2", "nuts=3") or int(level[-1]) < len(code) - 2:
        remedy = "Give --select nuts=1, 2 or 3, for its regions down to that level"
        raise InputError(location, f"has nothing for --select {level}", remedy)
    return int(level[-1])


class _Area(NamedTuple):
    """A country or a region, and the regions within it."""

    code: str
    level: int
    listing: str  # the address of a small table that names all regions

    def regions(self, client: Client) -> list[str]:
        """Returns today's codes. A country's is left out, since its own tables are finer."""
        listing = client.get(self.listing).json()
        try:
            labels = listing["dimension"]["geo"]["category"]["label"]
            with_data = _codes_with_data(listing, "geo")
        except (ArithmeticError, LookupError, TypeError, ValueError):
            raise FetchError("the reply lists no regions", "Try again later") from None
        found = [
            code
            for code in sorted(with_data)
            if code.startswith(self.code)
            and _NUTS.fullmatch(code)
            and 2 < len(code) <= 2 + self.level
            if not _NOWHERE.fullmatch(code)
            if code == self.code or not _OUTDATED.search(labels[code])
        ]
        if not found:
            raise FetchError("Eurostat has no births by region for this code", _CHECK_THE_CODE, 404)
        return found

    def table(self, client: Client, url: str, _select: Mapping[str, str]) -> Reply:
        regions, parts = self.regions(client), []
        for start in range(0, len(regions), _REGIONS_AT_ONCE):
            some = regions[start : start + _REGIONS_AT_ONCE]
            reply = client.get("&geo=".join([url.partition("#")[0], *some]))
            parts.append(reply.json())
        try:
            # One dataset may lack a region that the other has.
            sent = [({"geo": codes_of(part["dimension"]["geo"])}, part) for part in parts]
            regions = [code for asked, _ in sent for code in asked["geo"]]
            return Reply.of_json(joined(sent, axes_of(parts[0]) | {"geo": regions}, ""))
        except (AttributeError, LookupError, TypeError, ValueError):
            raise FetchError("the reply is not a table of regions", "Try again later") from None

    def parents(self, client: Client, _url: str, _select: Mapping[str, str]) -> Reply:
        """A region's code is its parent's and one character more."""
        rows = [[code, code[:-1]] for code in self.regions(client) if code != self.code]
        return Rows(["population", "parent"], rows).as_reply()


def _country(client: Client, url: str, _select: Mapping[str, str]) -> Reply:
    reply = client.get(url, if_changed=True)
    if re.search(r'"value"\s*:\s*(?:\{\s*\}|\[\s*\])', reply.start):
        raise FetchError("Eurostat has no data for this code", _CHECK_THE_CODE, status=404)
    if f"/{_MONTHLY}?" in url and not _has_months(reply.json()):
        raise FetchError("Eurostat has no births by month for this code", "Check the code", 404)
    return reply


def _has_months(dataset: Any) -> bool:
    """For some countries it holds only each year's total. What is malformed is the reader's to tell."""
    try:
        return "month" in dataset["id"] and bool(
            _codes_with_data(dataset, "month") - {"TOTAL", "UNK"}
        )
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return True


def _codes_with_data(dataset: Any, dimension: str) -> set[str]:
    codes = codes_of(dataset["dimension"][dimension])
    stride = math.prod(dataset["size"][dataset["id"].index(dimension) + 1 :])
    cells = cells_of(dataset["value"], math.prod(dataset["size"]))
    return {codes[at // stride % len(codes)] for at, value in cells if value is not None}
