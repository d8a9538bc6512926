import pytest

import tempo_sql
from tempo_sql.config.settings import Settings
from tempo_sql.config.tempo_toml import read_config, settings_from

TEXT = '[settings]\nlee_lambda = 0.2\n\n[[sources.mine]]\npath = "födda.csv"\nper = 1000\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_however_it_is_saved_it_reads_the_same(tmp_path, encoding, line_end):
    (tmp_path / "tempo.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    config = read_config(tmp_path / "tempo.toml")
    (item,) = config.sources["mine"]
    assert (config.settings.lee_lambda, item.options.per) == (0.2, "1000")
    assert item.location == str(tmp_path / "födda.csv")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.2", "0,2", "line 2"),
        ("0.2", '"high"', "settings.lee_lambda must be above 0 and at most 1, not 'high'"),
        ("0.2", "7", "lee_lambda must be above 0"),
        ("lee_lambda", "LEE_LAMBDA", "did you mean 'lee_lambda'"),
        ("[settings]", "[setings]", "did you mean 'settings'"),
        ("[[sources.mine]]", "[sources.mine]", r"headed \[\[sources.mine\]\]"),
        ("1000", "-10", "per must be a positive number"),
        ("lee_lambda = 0.2", "lee_lambda = nan", "lee_lambda must be above 0"),
        ("lee_lambda = 0.2", "kp_smoothing_years = 4", "kp_smoothing_years must be odd"),
        ("lee_lambda = 0.2", "stale_after_days = true", "a whole number from 0 to 100000"),
        ("per = 1000", "measure = 'deaths'", "measure must be one of .*births.*, not 'deaths'"),
        ("per = 1000", "sheet = ' '", "sheet must be text, and not empty"),
        ("per = 1000", "header = 'Key: s3cret'", r"header must be a table of names and values\. "),
        ("per = 1000", "delivery = 'a'", "delivery must be a whole number"),
        ("[settings]", "[publish]\nschema = 'x'\n[settings]", "in publish, url is missing"),
        ("path", "# path", "no path"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    (tmp_path / "tempo.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(tempo_sql.InputError, match=message):
        read_config(tmp_path / "tempo.toml")


def test_every_released_spelling_opens(tmp_path):
    (tmp_path / "tempo.toml").write_text(
        """
        publish = {}
        settings.lee_lambda = 1
        sources.s = [{path = "a", year = 2020, measure = "RATE", per = 1e3, filter = {sex = 2}}]
        [analyses.a]
        path = "b"
        factors = "education"
        interactions = [["age", "education"]]
        ages = [15, 49]
        interview = 2020-06-30
        hazards = 2
        knots = {" age" = [20, 30]}
        missing = [98, 99]
        """
    )
    config = read_config(tmp_path / "tempo.toml")
    assert (config.publish, config.settings.lee_lambda) == (None, 1)
    assert config.sources["s"][0].as_entry() == {
        "path": "a", "year": "2020", "measure": "rate", "per": "1000", "filter": {"sex": "2"},
    }  # fmt: skip
    assert config.analyses["a"].options.given() == {
        "factors": ["education"], "interactions": ["age:education"], "ages": "15-49",
        "interview": "2020-06-30", "hazards": 2, "knots": {"age": "20,30"}, "missing": ["98", "99"],
    }  # fmt: skip


def test_settings_left_to_their_defaults_reach_the_models_too():
    assert (
        settings_from({"boys_per_girl": 1.06}).as_select()
        == Settings(boys_per_girl=1.06).as_select()
    )
