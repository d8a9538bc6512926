"""`sdmx:`, against a server that negotiates, limits and fails as the standard and ISTAT do."""

import gzip
import itertools
import threading

import pytest

import tempo_sql
from tempo_sql.errors import InputError
from tempo_sql.sources.web import client
from tempo_sql.sources.web.pacing import Patience
from tests.helpers import rows

HEADER = "DATAFLOW,REF_AREA: Area,AGE: Age,TIME_PERIOD: Year,OBS_VALUE\n"
AREAS = {"IT": "Italy", "ITC": "North-west"}
STRUCTURE = b"""<m:Structure><s:DimensionList id="DimensionDescriptor">
<s:Dimension id="REF_AREA" position="1"/><s:Dimension urn="x" id="AGE" position="2"/>
<s:TimeDimension id="TIME_PERIOD" position="3"/></s:DimensionList></m:Structure>"""


def lines(areas=AREAS, years=range(2015, 2021)):
    return [
        f"IT1:RATES(1.0): Fertility rates,{area}: {AREAS[area]},Y{age}: {age} years,{year},0.04\n"
        for area, age, year in itertools.product(areas, range(15, 50), years)
    ]


class Sdmx:
    def __init__(self, clock):
        self.clock, self.calls = clock, []
        self.years_too_many = 0
        self.max_rows, self.too_large, self.structure = 1000, 413, (200, STRUCTURE, {})

    def __call__(self, request):
        self.calls.append(self.clock.now)
        if any(late - early < 60 for early, late in zip(self.calls, self.calls[5:], strict=False)):
            return 403, b"Blocked", {}
        if request.target == "/rest/dataflow/IT1/RATES/1.0?references=datastructure":
            return self.structure
        if not request.headers["Accept"].startswith("application/vnd.sdmx.data+csv"):
            return 200, b"<message:GenericData/>", {}
        area = request.path.removeprefix("/rest/data/IT1,RATES,1.0/").partition(".")[0]
        first, last = request.query.get("startPeriod", "0"), request.query.get("endPeriod", "9")
        found = lines(
            [code for code in AREAS if area in ("", "all") or code in area.split("+")],
            [
                year
                for year in range(2015, 2021)
                if first <= str(year) and str(year - self.years_too_many) <= last
            ],
        )
        if not found:
            return 404, b"NoRecordsFound", {}
        status = self.too_large if len(found) > self.max_rows else 200
        return status, "".join([HEADER, *found[: self.max_rows]]).encode(), {}


@pytest.fixture
def office(serve, clock):
    office = Sdmx(clock)
    office.server = serve(office)
    office.location = f"sdmx:{office.server.url}/rest/data/IT1,RATES,1.0/all"
    return office


def is_table(document, expected):
    header, *found = document.decode().splitlines(keepends=True)
    return (header, sorted(found)) == (HEADER, sorted(expected))


def test_a_table_takes_one_call_and_no_run_of_commands_gets_the_address_blocked(office, download):
    for _ in range(7):
        assert is_table(download(office.location), lines())
    assert office.server.statuses == [200] + [304] * 6


@pytest.mark.parametrize("status", [413, 206])
def test_a_table_that_is_refused_or_cut_is_fetched_by_periods(office, download, status):
    office.max_rows, office.too_large = 300, status
    assert is_table(download(office.location), lines())
    office.max_rows = 10
    with pytest.raises(InputError, match="too large"):
        download(office.location)


def test_halves_that_overlap_as_istats_do_give_each_row_once(office, download):
    office.max_rows, office.years_too_many = 300, 1
    assert is_table(download(office.location), lines())


def test_a_table_may_come_as_a_gz_file(office, download):
    office.server.script = [(200, gzip.compress("".join([HEADER, *lines()]).encode()), {})]
    assert is_table(download(office.location), lines())


def test_a_silent_service_has_the_whole_limit_and_is_asked_once(serve, download, monkeypatch):
    monkeypatch.setattr(client, "SILENCE_SECONDS", 7)
    limits, send = [], client.httpx.HTTPTransport.handle_request

    def noted(transport, request):
        limits.append(request.extensions["timeout"]["read"])
        return send(transport, request)

    monkeypatch.setattr(client.httpx.HTTPTransport, "handle_request", noted)
    download(f"sdmx:{serve(lambda _: (200, (HEADER + lines()[0]).encode(), {})).url}/data/F")
    download(serve().url)
    assert limits == [15 * 60, 7]

    is_over = threading.Event()
    server = serve(lambda _: is_over.wait() and (200, b"", {}))
    with pytest.raises(InputError, match=r"silent for 0\.001 minutes.*download_wait_minutes"):
        download(f"sdmx:{server.url}/data/F", Patience(0.001))
    is_over.set()
    assert len(limits) == 3


class TestEurostatsQueue:
    QUEUED = b"<env:Body><ns0:syncResponse><queued><id>98de-05</id><status>SUBMITTED</status>"

    def fetched(self, serve, download, statuses):
        def answer(request):
            if request.path == "/api/1.0/async/status/98de-05":
                return (
                    200,
                    b"<n:status><n:key>98de-05</n:key><n:status>%s</n:status>" % next(statuses),
                    {},
                )
            if request.path == "/api/1.0/async/data/98de-05":
                return 200, gzip.compress("".join([HEADER, *lines()]).encode()), {}
            return 200, self.QUEUED, {}

        self.server = serve(answer)
        return download(f"sdmx:{self.server.url}/api/sdmx/2.1/data/demo_r_fagec3")

    def test_a_job_is_asked_after_and_submitted_again_only_if_it_expires(self, serve, download):
        statuses = iter([b"SUBMITTED", b"EXPIRED", *[b"PROCESSING"] * 20, b"AVAILABLE"])
        assert is_table(self.fetched(serve, download, statuses), lines())
        assert sum("/sdmx/" in request.path for request in self.server.requests) == 2

    @pytest.mark.parametrize(
        ("status", "message"),
        [(b"ERROR", "failed to prepare"), (b"PROCESSING", "after 15 minutes")],
    )
    def test_a_job_that_fails_or_never_ends(self, serve, download, status, message):
        with pytest.raises(InputError, match=message):
            self.fetched(serve, download, itertools.repeat(status))


@pytest.mark.parametrize(("status", "key"), [(200, "IT."), (501, "all")])
def test_a_selection_is_left_to_the_service_if_it_tells_its_key(office, download, status, key):
    office.structure = (status, STRUCTURE, {})
    document = download(office.location, select={"ref_area": "IT", "TIME_PERIOD": "from(2019)"})
    assert is_table(document, lines(["IT"], [2019, 2020]))
    assert office.server.requests[-1].target.endswith(f"/{key}?startPeriod=2019")


def test_a_service_without_labels_is_asked_again(office, download):
    office.server.script = [(406, b"", {})]
    assert is_table(download(office.location), lines())


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((404, b'<m:Error><c:Text xml:lang="en">No Results</c:Text></m:Error>', {}), "No Results"),
        ((200, HEADER.encode(), {}), "no data"),
        ((200, b"<message:GenericData/>", {}), "does not send SDMX-CSV"),
        ((200, (HEADER + lines()[0][:-2]).encode(), {"Content-Length": None}), "cut off"),
    ],
)
def test_what_is_not_the_table_is_refused(office, download, reply, message):
    office.server.script = [reply] * 2
    with pytest.raises(InputError, match=message):
        download(office.location)


def test_it_is_loaded(office):
    tempo_sql.load(office.location, source="istat", select={"Area": "Italy"})
    assert rows("select count(*), max(tfr) from period_indicators") == [(6, pytest.approx(1.4))]
