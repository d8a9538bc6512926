"""An address is shown without its secrets, wherever in a text it stands."""

import json

import pytest

from tempo_sql.files.secrets import redacted, redacted_url, without_echoes


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("https://h/a.csv?key=s3cret", "https://h/a.csv?key=***"),
        (
            "https://h/a.csv?geo=SE&appId=s3/c+t==&lang=en",
            "https://h/a.csv?geo=SE&appId=***&lang=en",
        ),
        ("https://h/a.csv?s3cret", "https://h/a.csv?***"),
        ("https://h/a.csv;jsessionid=s3cret", "https://h/a.csv;jsessionid=***"),
        ("https://h/a.csv?format=csv;k=s3cret", "https://h/a.csv?format=***"),
        ("https://h/a.csv?k=s3cret, line 3: bad. Why?", "https://h/a.csv?k=***, line 3: bad. Why?"),
        ("see (sdmx:https://h/a.csv?k=s3cret).", "see (sdmx:https://h/a.csv?k=***)."),
        (
            "http://h/a.csv?$where=x > 1&$$app_token=s3",
            "http://h/a.csv?$where=x > 1&$$app_token=***",
        ),
        ("https://h/v1/s3cret/a.csv: bad", "https://h/***/a.csv: bad"),
        ("(https://h/a.csv/s3.cret).", "(https://h/a.csv/***)."),
        ("https://h/s3cret/2024/a.zip?geo=SE", "https://h/***/2024/a.zip?geo=SE"),
        ("https://h/k=s3cret,x/${PART}/", "https://h/***/${PART}/"),
        ("pxweb:https://h/s3cret/api/TAB1", "pxweb:https://h/***/TAB1"),
        ("sdmx:https://h/data/s3cret/rest/data/FLOW/all", "sdmx:https://h/***/data/FLOW/all"),
        ("host=h password=s3cret", "host=h password=***"),
        ("https://s3cret@h/a.csv", "https://***@h/a.csv"),
        ("https://me:s3/c?r@et@h/a.csv", "https://***:***@h/a.csv"),
        ("postgresql://me:s3cret@h:5432/db", "postgresql://me:***@h:5432/db"),
        ("postgresql://me@h/db?password=s3cret", "postgresql://me@h/db?password=***"),
        ("https://h/a.csv?k=s3${REST}", "https://h/a.csv?k=***${REST}"),
    ],
)
def test_secrets_are_hidden(text, shown):
    assert redacted(text) == shown
    assert redacted(shown) == shown
    nested = json.dumps([json.dumps([text, "next"])])
    assert json.loads(json.loads(redacted(nested))[0]) == [shown, "next"]


@pytest.mark.parametrize(
    "text",
    [
        "https://h/a.csv?key=${KEY}: no such file",
        "postgresql://me:${PASSWORD}@h/db",
        "sdmx:https://h:8443/data/OECD,DSD@DF,1.0/all?startPeriod=2000",
        "https://h/a.zip?key=***/births.txt",
        "/data/what?a=b.csv",
    ],
)
def test_the_rest_is_left_as_written(text):
    assert redacted(text) == text


def test_a_space_does_not_end_an_address():
    assert redacted_url("https://h/my files/s3cret/a b.csv") == "https://h/***/a%20b.csv"


def test_what_a_server_repeats_of_a_path_is_hidden_but_not_its_plain_words():
    said = "No births in /births/k3y-Zq/a.csv, as k3y-Zq has expired"
    hidden = without_echoes(said, "https://h/births/k3y-Zq/a.csv", {})
    assert hidden == "No births in ***/***/a.csv, as *** has expired"
