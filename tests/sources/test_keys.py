"""A key goes to the server that it is for, and nowhere else."""

import base64
import logging

import pytest

import tempo_sql
from tempo_sql.errors import InputError
from tests.sources.servers import RATES

KEY = "k3y+Zq9/x&y=="


def login(request):
    sent = request.headers["Authorization"]
    return sent and base64.b64decode(sent.split()[1]).decode()


def test_variables_are_read_at_each_request_and_never_written_down(
    serve, download, monkeypatch, tmp_path, caplog
):
    server = serve()
    caplog.set_level(logging.INFO)
    for key in (KEY, "second-Zq9"):
        monkeypatch.setenv("KEY", key)
        download(server.url + "/a.csv?key=${KEY}&geo=SE", header={"X-Key": "Bearer ${KEY}"})
        assert server.requests[-1].query == {"key": key, "geo": "SE"}
        assert server.requests[-1].headers["X-Key"] == f"Bearer {key}"
    assert server.statuses == [200, 304]
    written = [(file, file.read_bytes()) for file in tmp_path.rglob("*") if file.is_file()]
    assert "Zq9" not in str(written) + caplog.text


@pytest.mark.parametrize(
    ("value", "message"), [("", "KEY} is not set"), ("Zq9\nX: 1", "line break")]
)
def test_a_variable_that_cannot_be_sent_is_named(serve, download, monkeypatch, value, message):
    server = serve()
    monkeypatch.setenv("KEY", value)
    with pytest.raises(InputError, match=message) as refusal:
        download(server.url, header={"X-Key": "${KEY}"})
    assert "Zq9" not in str(refusal.value)
    assert not server.requests


@pytest.mark.parametrize("prefix", ["", "pxweb:", "sdmx:"])
@pytest.mark.parametrize("written", ["${KEY}", "literal-Zq9"])
def test_a_key_that_the_server_repeats_is_hidden(serve, download, monkeypatch, prefix, written):
    monkeypatch.setenv("KEY", KEY)
    server = serve(lambda r: (401, f"{r.target} {r.query['k']} {r.headers['X']}".encode(), {}))
    with pytest.raises(InputError, match="401") as refusal:
        download(f"{prefix}{server.url}/data/a?k={written}", header={"X": "header-Zq9"})
    assert "Zq9" not in str(refusal.value)


@pytest.mark.parametrize("lead", [0, 93], ids=["whole", "cut off"])
def test_so_is_one_in_a_complaint_that_is_sent_as_data(serve, monkeypatch, lead):
    monkeypatch.setenv("KEY", "Zq9-0123456789")
    server = serve(lambda r: (200, {"error": f"{'.' * lead}Bad key {r.query['k']}"}, {}))
    with pytest.raises(InputError, match=r"Bad key \*\*\*"):
        tempo_sql.load(server.url + "/a.csv?k=${KEY}", source="office", dry_run=True)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"], ids=["another port", "another host"])
def test_headers_follow_a_redirect_only_within_their_server(serve, download, host):
    other = serve(host=host)
    home = serve(lambda r: (302, b"", {"Location": "/b" if r.path == "/a" else other.url}))
    assert download(f"{home.url}/a", header={"X-Key": "1", "Authorization": "2"}) == RATES
    sent = [
        (r.headers["X-Key"], r.headers["Authorization"]) for r in home.requests + other.requests
    ]
    assert sent == [("1", "2"), ("1", "2"), (None, None)]


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ("machine 127.0.0.1 login a password 1\nmachine localhost login b password 2", "b:2"),
        ("machine 127.0.0.1 login a password 1", None),
        ("default login a password 1", None),
    ],
)
def test_each_host_gets_its_own_login_from_netrc(serve, download, tmp_path, entries, expected):
    (tmp_path / "netrc").write_text(entries)
    other = serve(host="localhost")
    home = serve(lambda _: (307, b"", {"Location": other.url}))
    download(home.url)
    assert [login(home.requests[0]), login(other.requests[0])] == ["a:1", expected]


@pytest.mark.parametrize("password", ["hunter2", "hun/ter2", "hun ter2"])
def test_a_password_in_a_url_is_refused_unless_it_is_a_variable(
    serve, download, monkeypatch, password
):
    server = serve()
    with pytest.raises(InputError, match="netrc") as refusal:
        download(server.url.replace("//", f"//me:{password}@"))
    assert "ter2" not in str(refusal.value)
    monkeypatch.setenv("PASSWORD", password)
    download(server.url.replace("//", "//me:${PASSWORD}@"))
    assert [login(request) for request in server.requests] == [f"me:{password}"]


def test_a_recipe_that_was_named_after_a_key_is_renamed_with_its_edits(serve, warehouse):
    tempo_sql.load(serve().url + "/Zq9-key", source="office", population="XX")
    (recipe,) = (warehouse / "recipes").iterdir()
    edited = recipe.read_text() + "# Checked.\n"
    recipe.rename(recipe.with_name(recipe.name.replace("--", "-Zq9_key-"))).write_text(edited)
    assert tempo_sql.refresh().outcome == "done"
    assert {file: file.read_text() for file in recipe.parent.iterdir()} == {recipe: edited}
