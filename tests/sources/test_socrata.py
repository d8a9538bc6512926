"""A Socrata URL, against a server that sends 1,000 rows at most, in any order unless told one."""

import csv
import io
import random

import pytest

from tempo_sql.errors import InputError

RECORDS = [
    {"year": str(year), "age": str(age), "births": str(year + age)}
    for year in range(1950, 2021)
    for age in range(15, 50)
]


def socrata(request):
    records = RECORDS
    if ":id" not in request.query.get("$order", ""):
        records = random.Random(request.target).sample(RECORDS, len(RECORDS))
    limit = min(int(request.query.get("$limit", 1000)), 1000)
    page = records[int(request.query.get("$offset", 0)) :][:limit]
    if request.path.endswith(".json"):
        return 200, page, {}
    lines = ["year,age,births\n", *(",".join(record.values()) + "\n" for record in page)]
    return 200, "".join(lines).encode(), {"X-SODA2-Fields": '["year","age","births"]'}


def records_of(document):
    return list(csv.DictReader(io.StringIO(document.decode())))


@pytest.mark.parametrize("ending", [".csv", ".json", ".csv?$limit=700", ".csv?%24order=year"])
def test_every_page_arrives_in_one_table(serve, download, ending):
    assert records_of(download(f"{serve(socrata).url}/resource/ab12-cd34{ending}")) == RECORDS


def test_202_means_ask_again(serve, download):
    server = serve(socrata)
    server.script = [(202, {"message": "Request processing"}, {})] * 9
    assert records_of(download(f"{server.url}/resource/ab12-cd34.csv")) == RECORDS


def test_a_resource_with_a_name_is_paged_too(serve, download):
    assert records_of(download(f"{serve(socrata).url}/resource/births.csv")) == RECORDS


def test_a_query_that_reaches_its_limit_is_refused(serve, download):
    with pytest.raises(InputError, match="limit of 1,000 rows"):
        download(f"{serve(socrata).url}/resource/ab12-cd34.csv?$query=select *")


def test_a_span_does_not_depend_on_the_order_of_rows(serve, download):
    server = serve(lambda _: (200, b"age\n", {}))
    server.script = [(200, b"age\n10\n30\n9\n20\n15\n", {})]
    document = download(f"{server.url}/resource/ab12-cd34.csv", select={"age": "range(9,20)"})
    assert document.split() == b"age 10 9 20 15".split()


def test_a_selection_and_the_addresses_own_filter(serve, download):
    server = serve(socrata)
    url = f"{server.url}/resource/ab12-cd34.csv?$where=age > 14"
    assert records_of(download(url, select={"year": "2020"})) == RECORDS[-35:]
    assert {request.query["$where"] for request in server.requests} == {"age > 14"}


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ((400, {"error": True, "message": "Timed out"}, {}), "Timed out"),
        ((200, b"<html>Down</html>", {}), "not a table"),
        ((200, b"year,births\n2020,2\n", {}), "different columns"),
        ((200, b"year,age\n2020,15\n", {}), "one page again"),
        ((200, b"year,age\n2020,16\n", {"X-SODA2-Truth-Last-Modified": "later"}), "changed while"),
    ],
)
def test_a_first_page_is_never_taken_for_the_whole(serve, download, tmp_path, second, message):
    server = serve(lambda _: (200, b"year,age\n", {}))
    server.script = [(200, b"year,age\n2020,15\n", {"X-SODA2-Truth-Last-Modified": "then"}), second]
    with pytest.raises(InputError, match=message):
        download(f"{server.url}/resource/ab12-cd34.csv")
    assert not (tmp_path / "cache").exists()
