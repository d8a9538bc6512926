"""The requests of PxWeb's two APIs."""

import contextlib
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tempo_sql.regexes import regex
from tempo_sql.sources.services.addresses import parameters, with_parameters, with_path
from tempo_sql.sources.services.json_stat_parts import codes_of
from tempo_sql.sources.services.selection import Selection, Variable, items_of
from tempo_sql.sources.web.client import Client
from tempo_sql.sources.web.failures import FetchError
from tempo_sql.sources.web.pacing import Rate

# For a service that does not say: the strictest rate known, and a size that a refusal corrects.
_CAUTIOUS_RATE = Rate(10, 10)
_USUAL_CELLS = 100_000
_LONGEST_URL = 2000
# Version 2 makes up a variable with this one value if a table has no contents, and refuses its name.
_NO_CONTENTS = "EliminatedValue"

_VERSION_2 = regex(r"(?!.*/v[01]/)(?P<api>.*)/tables/[^/]+(?P<leaf>(?:/data|/metadata)?/?)", re.I)
_LANGUAGE_LEVEL = regex(r".*?/v\d+/(?:[^/]+/)??[a-z]{2}(?:-\w+)?(?=/)", re.I)
_VALUE_CODES = regex(r"valuecodes\[(.+)\]", re.I)


@dataclass
class PxWebTable(ABC):
    """What a service says of itself and of one table."""

    client: Client
    url: str
    title: str = ""
    variables: list[Variable] = field(default_factory=list)
    select: dict[str, str] = field(default_factory=dict)  # what the address itself selects
    rate: Rate = _CAUTIOUS_RATE
    max_cells: int = _USUAL_CELLS

    def can_name(self, part: Selection) -> bool:
        """Whether one request can list so many values."""
        return True

    @abstractmethod
    def data(self, part: Selection) -> Any:
        """The part's cells, as JSON-stat 2."""

    def _config(self, *urls: str) -> dict[str, Any]:
        for url in urls:
            try:
                reply = self.client.get(url)
            except FetchError as error:
                if error.status is None:  # the service is unwell, not just silent on its limits
                    raise
                continue
            with contextlib.suppress(FetchError):
                if isinstance(config := reply.json(), dict) and "timeWindow" in config:
                    return config
        return {}

    def _keep_to(self, cells: Any, calls: Any, seconds: Any) -> None:
        self.max_cells = int(cells or self.max_cells)
        if calls is not None and int(calls) > 0:
            self.rate = Rate(int(calls), float(seconds))
        self.client.keep_to(self.rate)


class _Version1(PxWebTable):
    """GET describes a table, and POST asks for cells. A variable left out would be summed."""

    def __init__(self, client: Client, url: str, select: Mapping[str, str]) -> None:
        super().__init__(client, url)
        path = url.partition("?")[0]
        level = _LANGUAGE_LEVEL.match(path)
        places = [with_path(url, place) for place in ([level[0], path] if level else [path])]
        config = self._config(*(f"{place}{'&' if '?' in place else '?'}config" for place in places))
        cells = config.get("maxCells") or config.get("maxValues")
        self._keep_to(cells, config.get("maxCalls"), config.get("timeWindow"))
        described = client.get(url).json()
        if isinstance(described, list):
            raise FetchError("is a folder, not a table", "Add the table's id to the address")
        self.title = described.get("title", "")
        listed = described["variables"]
        for variable in listed:
            code = variable["code"]
            if codes := variable.get("values"):
                values = dict(zip(codes, variable.get("valueTexts", codes), strict=True))
            elif not (values := self._unlisted_values(variable, listed, select)):
                continue
            label, is_time = variable.get("text", ""), bool(variable.get("time"))
            self.variables.append(Variable(code, label, values, is_time))

    def data(self, part: Selection) -> Any:
        return self._post({code: ("item", values) for code, values in part.items()})

    def _unlisted_values(
        self, variable: Any, listed: list[Any], select: Mapping[str, str]
    ) -> dict[str, str]:
        """Returns the values of a variable that has over `maxValues`, and so is described without.

        One line of cells across it names them. If that is not to be had, they are the codes that
        were selected, or none, which stands for the table's own total.
        """
        code = variable["code"]
        line = {
            other["code"]: ("item", other["values"][:1]) if other.get("values") else ("top", ["1"])
            for other in listed
        }
        try:
            return _values_of(self._post(line | {code: ("all", ["*"])})["dimension"][code])
        except FetchError:
            names = (code.casefold(), variable.get("text", "").casefold())
            chosen = [text for name, text in select.items() if name.casefold() in names]
            if chosen:
                return {item: item for item in items_of(chosen[0])}
            if variable.get("elimination"):
                self.client.patience.progress(f"{code} cannot be listed, so its total is fetched")
                return {}
            remedy = f"Name some by their codes, with --select {code}=A,B"
            raise FetchError(f"the service does not list the values of {code}", remedy) from None

    def _post(self, filters: Mapping[str, tuple[str, list[str]]]) -> Any:
        query = [
            {"code": code, "selection": {"filter": kind, "values": values}}
            for code, (kind, values) in filters.items()
        ]
        request = {"query": query, "response": {"format": "json-stat2"}}
        return self.client.post(self.url, request).json()


class _Version2(PxWebTable):
    """Every variable is named, since a request without a selection gets a default one."""

    def __init__(self, client: Client, url: str, path: re.Match[str]) -> None:
        super().__init__(client, url)
        given = parameters(url)
        self.select = {
            n[1]: text for key, text in given.items() if (n := _VALUE_CODES.fullmatch(key))
        }
        layout = [
            key for key in given if re.match("valuecodes|outputformat|heading|stub", key, re.I)
        ]
        url = with_parameters(url, dict.fromkeys(layout))
        config = self._config(with_path(url, f"{path['api']}/config"))
        cells, calls = config.get("maxDataCells"), config.get("maxCallsPerTimeWindow")
        self._keep_to(cells, calls, config.get("timeWindow"))
        languages = [language["id"] for language in config.get("languages") or [{"id": "en"}]]
        if "en" in languages and "lang" not in map(str.lower, given):
            url = with_parameters(url, {"lang": "en"})
        url = with_parameters(url, {"outputFormat": "json-stat2"})
        table = path.string[: path.start("leaf")]
        self.url = with_path(url, f"{table}/data")
        described = client.get(with_path(url, f"{table}/metadata")).json()
        self.title = described.get("label", "")
        for name in described["id"]:
            dimension = described["dimension"][name]
            if list(values := _values_of(dimension)) == [_NO_CONTENTS]:
                continue
            is_time = name in ((described.get("role") or {}).get("time") or ())
            self.variables.append(Variable(name, dimension.get("label", ""), values, is_time))

    def can_name(self, part: Selection) -> bool:
        return len(self._address(part)) <= _LONGEST_URL

    def data(self, part: Selection) -> Any:
        return self.client.get(self._address(part)).json()

    def _address(self, part: Selection) -> str:
        chosen = {}
        for variable in self.variables:
            codes = [
                f"[{code}]" if re.search(r",|^\[", code) else code for code in part[variable.code]
            ]
            is_whole = len(codes) == len(variable.values)
            chosen[f"valueCodes[{variable.code}]"] = "*" if is_whole else ",".join(codes)
        return with_parameters(self.url, chosen)


def _values_of(dimension: Any) -> dict[str, str]:
    labels = dimension["category"].get("label") or {}
    return {code: labels.get(code, code) for code in codes_of(dimension)}


def table_at(client: Client, url: str, select: Mapping[str, str]) -> PxWebTable:
    client.keep_to(_CAUTIOUS_RATE, is_guess=True)
    path = _VERSION_2.fullmatch(url.partition("?")[0])
    return _Version2(client, url, path) if path else _Version1(client, url, select)
