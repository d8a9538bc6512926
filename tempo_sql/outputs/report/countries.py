"""Which series are of the same country, and the other names that people know it by."""

from collections import defaultdict

import pycountry

from tempo_sql.outputs.report import monthly
from tempo_sql.outputs.report.tables import Row
from tempo_sql.outputs.report.wording import fixed

# Territories that publishers give under the name of the whole country.
_COUNTRIES = {"FXX": "FRA", "DE-FRG": "DEU"}
_LEFT_OUT = {
    "FXX": "the overseas departments",
    "DE-FRG": "East Germany before 1991",
}
# Names in common use that ISO 3166 does not list.
_OTHER_NAMES = {
    "CIV": "Ivory Coast",
    "CPV": "Cape Verde",
    "GBR": "UK Great Britain",
    "MMR": "Burma",
    "NLD": "Holland",
    "SWZ": "Swaziland",
    "TLS": "East Timor",
    "TUR": "Turkey",
}


def link(everything: list[Row]) -> None:
    """Gives each series its `country`, `aliases` and `twins`: the other series of that country.

    `newer` is the twin with the latest year, if that is later than the series' own. A region of a
    country that is in the report `is_within` it.
    """
    by_country = defaultdict(list)
    for series in everything:
        territory = None if series["is_simulated"] else series["territory"]
        series["country"] = _COUNTRIES.get(territory or "", territory)
        if series["country"] and series["latest"]:
            by_country[series["country"]].append(series)
    for series in everything:
        others = [other for other in by_country.get(series["country"], []) if other is not series]
        others.sort(key=lambda other: -other["latest"]["year"])
        series["twins"] = [_twin(series, other) for other in others]
        year = series["latest"]["year"] if series["latest"] else 0
        series["newer"] = next((twin for twin in series["twins"] if twin["year"] > year), None)
        if series["newer"]:
            series["estimates"] = monthly.not_yet_observed(series["estimates"], others[0])
        series["aliases"] = _aliases(series["country"])
        series["is_within"] = _whole_of(series["country"]) in by_country


def _twin(series: Row, other: Row) -> Row:
    own, theirs = (
        dict(zip(one["history"]["year"], one["history"]["tfr"], strict=True))
        for one in (series, other)
    )
    last = other["latest"]
    year = max(own.keys() & theirs.keys(), default=None)
    differs = year is not None and fixed(own[year]) != fixed(theirs[year])
    sentences = (
        [] if year == last["year"] else [f"It has {fixed(last['tfr'])} for {last['period']}."]
    )
    if differs:
        sentences.append(
            f"For {year}, the last year in both, it has {fixed(theirs[year])} and this page "
            f"{fixed(own[year])}."
        )
    elif year is not None:
        sentences.append(f"The two agree on {year}.")
    if series["territory"] != other["territory"]:
        sentences += [
            f"{who} leaves out {_LEFT_OUT[one['territory']]}."
            for who, one in (("This page", series), ("It", other))
            if one["territory"] in _LEFT_OUT
        ]
    return {
        **{key: other[key] for key in ("source", "population")},
        "label": f"{other['name']} ({other['source']})",
        **{key: last[key] for key in ("year", "period", "tfr")},
        "differs": differs,
        "text": " ".join(sentences),
    }


def _aliases(country: str | None) -> str:
    if country is None or (entry := pycountry.countries.get(alpha_3=country)) is None:
        return ""
    names = [getattr(entry, kind, "") for kind in ("name", "common_name", "official_name")]
    return " ".join([country, *names, _OTHER_NAMES.get(country, "")])


def _whole_of(territory: str | None) -> str | None:
    """The country of a region such as GB-SCT."""
    prefix, hyphen, _ = (territory or "").partition("-")
    entry = pycountry.countries.get(alpha_2=prefix) if hyphen else None
    return str(entry.alpha_3) if entry else None
