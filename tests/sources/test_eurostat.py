"""`eurostat:SE`, against a loopback server that answers as Eurostat's API documents."""

import json

import pytest

import tempo_sql
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.sources.downloads import mirror
from tempo_sql.sources.web.pacing import Patience
from tests.helpers import one, rows
from tests.sources.servers import dataset

AGES = [f"Y{age}" for age in range(15, 50)]
ORDERS = {"TOTAL": 100, "1": 40, "2": 30, "3": 10, "GE4": 0, "UNK": 20}
MONTHS = {"TOTAL": 3500, **{f"M{month:02}": 290 for month in range(1, 13)}, "UNK": 20}
TOO_BIG = (
    b'<S:Fault xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"><faultcode>413</faultcode>'
    b"<faultstring>EXTRACTION_TOO_BIG: too many rows</faultstring></S:Fault>"
)
PREPARING = json.dumps(
    {"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Wait."}}
).encode()


def by_month(births, years):
    shape = {"freq": ["A"], "unit": ["NR"], "month": births, "geo": ["SE"], "time": years}
    return dataset("Live births (total) by month", lambda *cell: births[cell[2]], shape)


def eurostat(server, request):
    if request.query["geo"] != "SE":
        return 400, {"error": [{"status": 400, "id": 100, "label": "No results found"}]}, {}
    where = {"geo": ["SE"], "time": ["2019", "2020", "2021"]}
    match request.path.removeprefix("/statistics/1.0/data/"):
        case "demo_pjan":
            title, shape = "Population on 1 January by age and sex", {"sex": [request.query["sex"]]}
            reply = dataset(title, lambda *_: server.women, shape | {"age": AGES} | where)
        case "demo_fordagec":
            title, shape = "Live births by mother's age and birth order", {"ord_brth": ORDERS}
            reply = dataset(title, lambda order, *_: ORDERS[order], shape | {"age": AGES} | where)
        case "demo_fmonth":
            if server.monthly_refusal:
                return server.monthly_refusal
            reply = by_month(MONTHS, ["2019", "2020", "2021", "2022"])
    return 200, reply | {"source": "ESTAT"}, {}


@pytest.fixture
def server(serve, monkeypatch, tmp_path):
    server = serve(lambda request: eurostat(server, request))
    server.cache = tmp_path / "cache"
    server.women, server.monthly_refusal = 2000, None
    monkeypatch.setenv("TEMPO_SQL_EUROSTAT_URL", server.url)
    return server


def test_a_country_is_loaded_and_refreshed_only_when_it_changes(server):
    tempo_sql.load("eurostat:SE")
    tfr = "select tfr from period_indicators where source = 'eurostat' and year = 2020"
    assert one(tfr) == pytest.approx(35 * 100 / 2000)
    by_order = "select tfr from period_indicators_by_order where year = 2020 order by birth_order"
    assert [value for (value,) in rows(by_order)] == pytest.approx([0.875, 0.65625, 0.21875, 0])

    assert one("select count(births) from monthly_indicators") == 4 * 12

    tempo_sql.refresh()
    assert server.statuses == [200] * 3 + [304] * 3
    server.women = 2100
    tempo_sql.refresh()
    assert one(tfr) == pytest.approx(35 * 100 / 2100)


@pytest.mark.parametrize(
    "refusal",
    [
        (200, {"class": "dataset", "value": {}}, {}),
        (200, by_month(dict.fromkeys(MONTHS) | {"TOTAL": 3500}, ["2020", "2021"]), {}),
        (400, {"error": [{"status": 400, "id": 100, "label": "No results found"}]}, {}),
        (404, b"", {}),
    ],
)
def test_a_country_may_lack_months_but_not_lose_them(server, tmp_path, refusal):
    def datasets(is_stored):
        return len(mirror("eurostat:SE", ReadOptions(), tmp_path / "cache", is_stored))

    server.monthly_refusal = refusal
    assert [datasets(None), datasets(all)] == [2, 2]
    server.monthly_refusal = None
    assert datasets(all) == 3
    server.monthly_refusal = refusal
    for _ in range(2):
        with pytest.raises(InputError, match="demo_fmonth: was there before"):
            datasets(all)
    assert [datasets(None), datasets(all)] == [2, 2]


def test_months_that_fail_to_arrive_are_not_taken_to_be_absent(server, download):
    server.monthly_refusal = (503, b"", {})
    with pytest.raises(InputError, match=r"demo_fmonth.*503"):
        download("eurostat:SE")


@pytest.mark.parametrize("status", [200, 413])
def test_data_that_take_long_to_prepare_are_waited_for_as_the_setting_says(server, clock, status):
    answer, steps = server.answer, []
    server.answer = lambda request: (
        answer(request) if clock.now > 40 * 60 else (status, PREPARING, {})
    )
    with pytest.raises(InputError, match=r"not ready after 15 minutes.*download_wait_minutes"):
        tempo_sql.load("eurostat:SE")
    assert clock.now == pytest.approx(15 * 60, abs=30)
    assert len(server.requests) < 50

    files = mirror("eurostat:SE", ReadOptions(), server.cache, None, Patience(30, steps.append))
    assert len(files) == 3
    assert (
        "Fetching eurostat:SE/demo_fordagec: waiting 30 s, since the service is preparing the data"
        in steps
    )


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((413, TOO_BIG, {}), "too large .*EXTRACTION_TOO_BIG"),
        ((200, {"error": {"status": 400, "label": "Syntax error"}}, {}), "Syntax error"),
        ((200, {"class": "dataset", "value": {}}, {}), "no data for this code"),
    ],
)
def test_a_refusal_is_reported_at_once(server, download, reply, message):
    server.script = [reply]
    with pytest.raises(InputError, match=message):
        download("eurostat:SE")
    assert len(server.requests) == 1


@pytest.mark.parametrize(("code", "message"), [("ZZ", "No results found"), ("S/E", "no country")])
def test_an_unknown_country(server, download, code, message):
    with pytest.raises(InputError, match=message):
        download(f"eurostat:{code}")
