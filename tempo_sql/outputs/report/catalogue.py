"""The indicator catalogue, reworded for readers who know neither the columns nor the symbols."""

import re

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.tables import Row
from tempo_sql.regexes import regex

# What each adjusted rate is adjusted by. It follows "Adjusted" in a label, and "the rate adjusted" in prose.
ADJUSTED_BY = {
    "tfr_dagger_nowcast": "by generation",
    "tfr_dagger": "by generation (before revisions)",
    "tfr_bf": "by year",
    "tfr_bf_provisional": "by year (provisional)",
    "tfr_bf_smoothed": "by year (smoothed)",
    "tfr_bf_all_orders": "by year (ignoring birth order)",
    "tfr_bf_all_orders_provisional": "by year (provisional, ignoring birth order)",
    "tfr_bf_all_orders_smoothed": "by year (smoothed, ignoring birth order)",
    "tfr_kp": "by year and spread of ages",
    "tfr_kp_all_orders": "by year and spread of ages (ignoring birth order)",
    "tfrp_star": "by year and children already born",
}
# Any other indicator goes by the catalogue's label.
_LABELS = {
    **{name: f"Adjusted {how}" for name, how in ADJUSTED_BY.items()},
    "patfr": "Allowing for children already born",
    "tfr_ryder": "Translated to a generation",
    "cfr": "Completed fertility",
    "momentum_period_shift": "Momentum under a shift by year",
    "momentum_cohort_shift": "Momentum under a shift by generation",
}
_SYMBOLS = {"TFR†": "tfr_dagger_nowcast", "TFR′": "tfr_bf", "TFR″": "tfr_kp", "TFRp*": "tfrp_star"}
_IN_PROSE = {
    "TFR′, TFR″ or TFRp*": "adjustment by year",
    **{name: f"TFR adjusted {how}" for name, how in ADJUSTED_BY.items()},
    **{symbol: f"TFR adjusted {ADJUSTED_BY[name]}" for symbol, name in _SYMBOLS.items()},
    "NULL": "missing",
    "iterated_mean": "the usual estimator",
    "age_group_rates": "the rates by age group",
    "boys_per_girl": "of boys per girl",
    "monthly_indicators": "the monthly figures",
    "acf": "average completed fertility",
    "cfr": "completed fertility",
    "cfr_forecast": "forecast of completed fertility",
    "cfr_ryder": "completed fertility translated from the TFR",
    "desired_family_size": "moving-target index",
    "fertility_so_far": "fertility so far",
    "mac": "mean age",
    "mac_change": "yearly change in the mean age",
    "momentum_cohort_shift": "momentum under a cohort shift",
    "momentum_period_shift": "momentum under a period shift",
    "patfr": "TFR allowing for children already born",
    "tfr": "TFR",
    "tfr_dagger_nowcast_lower": "lower limit of the nowcast",
    "tfr_dagger_nowcast_upper": "upper limit of the nowcast",
    "tfr_ryder": "TFR translated to a generation",
}
_TERM = regex(r"(?<![\w/.-])(TFR′, TFR″ or TFRp\*|TFR[†′″]|TFRp\*|\w+\b(?!\.\w))")
_COMPANIONS = ("_lower", "_upper", "_provisional")


def read(connection: Connection) -> list[Row]:
    """A companion, such as a limit of an interval, is drawn with its indicator and not by itself."""
    rows = connection.execute(
        """select perspective, indicator, label, unit, description, citation, need
        from (select *, row_number() over () as position from indicator_catalogue)
        left join catalogue.needs using (perspective, indicator)
        order by position"""
    ).fetchall()
    return [
        {
            "perspective": perspective,
            "name": name,
            "label": _LABELS.get(name, label),
            "technical_label": label,
            "unit": unit,
            "description": in_words(description or ""),
            "citation": citation,
            "need": in_words(need, is_sentence=False),
            "is_companion": name.endswith(_COMPANIONS),
        }
        for perspective, name, label, unit, description, citation, need in rows
    ]


def in_words(text: str, *, is_sentence: bool = True) -> str:
    """`text` with words for the names of columns and for demographers' symbols."""

    def reworded(term: re.Match[str]) -> str:
        if (words := _IN_PROSE.get(term[0])) is None:
            return term[0]
        starts_sentence = (is_sentence and term.start() == 0) or text.endswith(
            ". ", 0, term.start()
        )
        return words[0].upper() + words[1:] if starts_sentence else words

    return _TERM.sub(reworded, text)
