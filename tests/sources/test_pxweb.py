"""`pxweb:`, against servers that enforce PxWeb's limits and send its errors."""

import itertools
import json
import math

import pytest

import tempo_sql
from tempo_sql.errors import InputError
from tests.helpers import rows
from tests.sources.servers import dataset

TITLE = "Age-specific fertility rates per 1000 women"


def rate(region, age, year):
    """Differs from cell to cell. Age 15 has none, which PxWeb prints as a dash."""
    return None if age == "15" else int(age) + int(year) - 2000 + int(region) / 100


class PxWeb:
    def __init__(self, version, clock):
        self.version, self.clock, self.calls = version, clock, []
        self.max_cells = self.stated_cells = 100
        self.max_values, self.max_calls = 100, 5
        self.updated, self.value = lambda: "2024-02-22T08:00:00Z", rate
        self.variables = {
            "Region": {"00": "Sweden", "01": "North, upper", "02": "South"},
            "Age": {str(age): f"{age} years" for age in range(15, 50)},
            "Year": {str(year): str(year) for year in range(2015, 2021)},
        }

    def __call__(self, request):
        self.calls = [at for at in self.calls if at > self.clock.now - 10] + [self.clock.now]
        if len(self.calls) > self.max_calls:
            return 429, {"title": "Too many requests"}, {}
        return self.first(request) if self.version == 1 else self.second(request)

    def first(self, request):
        if request.target == "/api/v1/en?config":
            limits = {"maxCells": self.stated_cells, "maxValues": self.max_values}
            return 200, limits | {"maxCalls": self.max_calls, "timeWindow": 10}, {}
        if request.path != "/api/v1/en/db/rates.px":
            return 404, b"Not found", {}
        if request.json is None:
            variables = [
                {"code": name, "text": name.lower(), "time": name == "Year"}
                | {"elimination": name == "Region"}
                | {"values": list(values), "valueTexts": list(values.values())}
                for name, values in self.variables.items()
            ]
            for variable in variables:
                if len(variable["values"]) > self.max_values:
                    del variable["values"], variable["valueTexts"]
            return 200, {"title": TITLE, "variables": variables}, {}
        assert request.json["response"] == {"format": "json-stat2"}
        asked = {}
        for item in request.json["query"]:
            codes, values = list(self.variables[item["code"]]), item["selection"]["values"]
            asked[item["code"]] = {"item": values, "all": codes, "top": codes[:1]}[
                item["selection"]["filter"]
            ]
        return self.cells(asked) or (403, b"", {})

    def second(self, request):
        if request.path == "/api/v2/config":
            limits = {"maxCallsPerTimeWindow": self.max_calls, "timeWindow": 10}
            return 200, limits | {"maxDataCells": self.stated_cells}, {}
        if request.path == "/api/v2/tables/T1/metadata":
            made_up = dataset(TITLE, str, {"ContentsCode": ["EliminatedValue"]})["dimension"]
            table = self.described(self.variables)
            contents = {"id": [*made_up, *table["id"]], "dimension": made_up | table["dimension"]}
            return 200, table | contents | {"size": [1, *table["size"]], "value": []}, {}
        if request.path != "/api/v2/tables/T1/data":
            return 404, {"title": "Non-existent table", "detail": "No table has this id"}, {}
        assert (request.query["outputFormat"], request.query["lang"]) == ("json-stat2", "en")
        if "valueCodes[ContentsCode]" in request.query:
            return 400, {"title": "Non-existent variable"}, {}
        asked = {}
        for name, values in self.variables.items():
            text = request.query.get(f"valueCodes[{name}]", min(values))  # a default selection
            asked[name] = list(values) if text == "*" else text.split(",")
        return self.cells(asked) or (400, {"title": "Too many cells selected"}, {})

    def cells(self, asked):
        if math.prod(map(len, asked.values())) > self.max_cells:
            return None
        # The order of variables and values in a reply is the server's to choose.
        part = {name: asked[name][::-1] for name in reversed(asked)}
        reply = self.described(part, lambda *cell: self.value(*cell[::-1]))
        status = {str(at): "-" for at, value in enumerate(reply["value"]) if value is None}
        return 200, b"\xef\xbb\xbf" + json.dumps(reply | {"status": status}).encode(), {}

    def described(self, part, value=lambda *_: None):
        reply = dataset(TITLE, value, part)
        for name, codes in part.items():
            reply["dimension"][name]["label"] = name.lower()
            reply["dimension"][name]["category"]["label"] = {
                c: self.variables[name][c] for c in codes
            }
        return reply | {"role": {"time": ["Year"]}, "updated": self.updated()}


@pytest.fixture(params=[1, 2], ids=["version 1", "version 2"])
def office(request, serve, clock):
    office = PxWeb(request.param, clock)
    office.server = serve(office)
    path = "api/v1/en/db/rates.px" if request.param == 1 else "api/v2/tables/T1"
    office.location = f"pxweb:{office.server.url}/{path}"
    return office


def cells_of(document):
    """By region, age and year."""
    table = json.loads(document)
    indexes = [table["dimension"][name]["category"]["index"] for name in table["id"]]
    keys = itertools.product(*(sorted(index, key=index.get) for index in indexes))
    return {key[::-1]: value for key, value in zip(keys, table["value"], strict=True)}


def expected(office, **narrowed):
    return {
        key: office.value(*key)
        for key in itertools.product(*(office.variables | narrowed).values())
    }


@pytest.mark.parametrize(
    ("cells", "values"), [(1000, 100), (100, 100), (17, 100), (1000, 20), (1000, 5)]
)
def test_the_whole_table_arrives_as_one_document_within_the_limits(office, download, cells, values):
    office.max_cells = office.stated_cells = cells
    office.max_values = values
    document = download(office.location)
    assert cells_of(document) == expected(office)
    table = json.loads(document)
    assert table["status"] == {str(at): "-" for at, v in enumerate(table["value"]) if v is None}
    assert table["dimension"]["Age"]["category"]["label"] == office.variables["Age"]
    assert set(office.server.statuses) == {200}
    assert len(office.server.requests) <= 2 + max(2 * math.ceil(630 / cells), 3)


@pytest.mark.parametrize("office", [1], indirect=True)
def test_a_variable_too_long_to_list_is_named_by_its_codes_or_taken_as_its_total(office, download):
    office.variables["Region"] = {f"{n:02}": f"Place {n}" for n in range(101)}
    document = download(office.location, select={"region": "07,08"})
    assert cells_of(document) == expected(office, Region=["07", "08"])
    office.value = lambda age, year: 1
    assert json.loads(download(office.location))["id"] == ["Year", "Age"]
    office.max_values = office.max_cells = 30
    with pytest.raises(InputError, match=r"does not list the values of Age.*--select Age="):
        download(office.location)


@pytest.mark.parametrize("calls", [1, 3, 5])
def test_the_pace_is_kept_from_one_command_to_the_next(office, download, calls):
    office.max_calls = calls
    assert download(office.location) == download(office.location) == download(office.location)
    assert set(office.server.statuses) == {200}


def test_a_limit_lower_than_the_stated_one_is_found(office, download):
    office.stated_cells = 5000
    assert cells_of(download(office.location)) == expected(office)


def test_calls_by_others_from_this_address_are_waited_out(office, download):
    office.calls = [0] * 5
    assert cells_of(download(office.location)) == expected(office)


@pytest.mark.parametrize(
    ("select", "narrowed"),
    [
        ({"Region": "00", "year": "2016, 2015"}, {"Region": ["00"], "Year": ["2015", "2016"]}),
        ({"region": "North, upper"}, {"Region": ["01"]}),
        ({"Region": "[North, upper],south"}, {"Region": ["01", "02"]}),
        ({"Age": "range(20,22),4?"}, {"Age": ["20", "21", "22", *map(str, range(40, 50))]}),
        ({"Year": "top(1,1)", "Age": "BOTTOM(2)"}, {"Year": ["2019"], "Age": ["48", "49"]}),
        ({"time": "2017"}, {"Year": ["2017"]}),
        ({"Year": "from(2019)"}, {"Year": ["2019", "2020"]}),
        ({"Year": "range(1990,2015),top(1)"}, {"Year": ["2015", "2020"]}),
    ],
)
def test_a_selection(office, download, select, narrowed):
    assert cells_of(download(office.location, select=select)) == expected(office, **narrowed)


@pytest.mark.parametrize(
    ("select", "message"),
    [
        ({"Sex": "2"}, r"no variable 'Sex'. Select from Region \(region\)"),
        ({"Region": "00,99"}, r"Region has no value '99'. Select from 00 \(Sweden\)"),
        ({"Year": "from(2030)"}, "Year has no value"),
        ({"Year": ""}, "Year has no value"),
    ],
)
def test_a_mistaken_selection_is_told_what_there_is(office, download, select, message):
    with pytest.raises(InputError, match=message):
        download(office.location, select=select)


@pytest.mark.parametrize("office", [2], indirect=True)
def test_an_address_copied_from_the_web_page_keeps_its_selection(office, download):
    copied = f"{office.location}/data?lang=en&outputFormat=csv&valuecodes[Region]=02"
    assert cells_of(download(copied)) == expected(office, Region=["02"])


def test_other_cells_than_were_asked_for_are_refused(office, download):
    honest = office.cells
    office.cells = lambda asked: honest(asked | {"Year": asked["Year"][-1:]})
    with pytest.raises(InputError, match="other values of Year"):
        download(office.location)


def test_an_update_between_two_parts_is_not_mixed_in(office, download):
    is_updated = lambda: len(office.server.requests) > 4  # noqa: E731
    office.updated = lambda: f"2024-02-2{is_updated():d}"
    office.value = lambda *_: int(is_updated())
    assert set(cells_of(download(office.location)).values()) == {1}


def test_a_table_too_large_to_fetch_is_refused_before_any_of_it_is(office, download):
    office.stated_cells = office.max_calls = 1
    with pytest.raises(InputError, match=r"3 Region × 35 Age × 6 Year.*--select"):
        download(office.location)
    assert office.server.statuses.count(200) == 2


def test_a_wrong_address_gets_the_services_own_words(office, download):
    with pytest.raises(InputError, match=r"404 Not Found \((Not found|Non-existent table: No)"):
        download(f"{office.location}x")


@pytest.mark.parametrize("office", [2], indirect=True)
def test_a_refresh_brings_the_new_year_unless_a_part_fails(office):
    def tfr(year):
        return pytest.approx(sum(rate("00", str(age), year) or 0 for age in range(15, 50)) / 1000)

    latest = "select max(year), arg_max(tfr, year) from period_indicators"
    tempo_sql.load(office.location, source="office", population="SE", select={"Region": "00"})
    assert rows(latest) == [(2020, tfr(2020))]
    assert tempo_sql.refresh().outcome == "unchanged"

    office.variables["Year"]["2021"] = "2021"
    honest = office.cells
    office.cells = lambda asked: (500, b"", {}) if "49" in asked["Age"] else honest(asked)
    assert "500" in tempo_sql.refresh().failures["office"]
    assert rows(latest) == [(2020, tfr(2020))]
    office.cells = honest
    assert tempo_sql.refresh().outcome == "done"
    assert rows(latest) == [(2021, tfr(2021))]
