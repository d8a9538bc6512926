"""The sentences of a series' page: its headline, and the answer that heads each section."""

from tempo_sql.outputs.report import families, findings, forecasts, monthly, parts
from tempo_sql.outputs.report.catalogue import ADJUSTED_BY
from tempo_sql.outputs.report.tables import Row, rows_of
from tempo_sql.outputs.report.wording import about, fixed

_VERDICTS = {
    "later": "Births were shifting to later ages, which held the rate down: {adjusted}.",
    "earlier": "Births were shifting to earlier ages, which pushed the rate up: {adjusted}.",
    "none": "There is no sign that the timing of births held it down or pushed it up that year.",
    "unclear": "The data do not show clearly whether the timing of births affected it.",
    "unreliable": "The data cannot tell reliably how much of that is timing.",
    "unknown": "The data cannot tell how much of that is timing.",
}
_TRENDS = {
    "rising": "{age} rose from {0} to {1}.",
    "falling": "{age} fell from {0} to {1}.",
    "stalled": "{age} went from {0} to {1}, but that trend has stopped.",
    "steady": "{age} hardly moved, from {0} to {1}.",
    "erratic": "{age} shows no clear trend, from {0} to {1}.",
}
_SHARES = {
    0: "none",
    0.1: "a tenth",
    0.25: "a quarter",
    1 / 3: "a third",
    0.5: "half",
    2 / 3: "two thirds",
    0.75: "three quarters",
    1: "all",
}
# Under this, two standard errors would hardly show in a figure of two decimals.
_NOTICEABLE = 0.02


def headline(series: Row) -> str:
    """Returns the latest TFR and how much of it is timing. A newer year from another source leads."""
    own = _latest_year(series["latest"]) if series["latest"] else _without_tfr(series)
    if (newer := series["newer"]) is None:
        return own
    ends = " This page’s own figures end earlier." if series["latest"] else ""
    return (
        f"The newest total fertility rate is {fixed(newer['tfr'])} children per woman, in "
        f"{newer['period']}, as given for {newer['label']}.{ends} {own}"
    )


def _latest_year(last: Row) -> str:
    kinds = [flag for flag in ("simulated", "provisional", "estimated") if flag in last["flags"]]
    rate = " ".join([*kinds[:1], "total fertility rate"])
    level = f"In {last['period']} the {rate} was {fixed(last['tfr'])} children per woman"
    if chance := _chance(last):
        level += f", give or take {fixed(chance)} for chance"
    if last["few_births"]:
        level += f". It rests on only about {about(last['few_births'])} births"
    if "unreliable" in last["flags"]:
        level += (
            ", too few for a reliable figure" if last["few_births"] else ", which is unreliable"
        )
    adjusted = (
        last["adjusted"] and f"adjusted for timing, it was about {fixed(last['adjusted']['value'])}"
    )
    return f"{level}. {_VERDICTS[last['verdict']].format(adjusted=adjusted)}"


def _chance(last: Row) -> float:
    """Two standard errors of the TFR, or 0 where they are unknown or would not show."""
    chance: float = 2 * (last["standard_error"] or 0)
    return chance if chance >= _NOTICEABLE else 0


def _without_tfr(series: Row) -> str:
    reason = series["why_no_tfr"]
    if not series["births"]:
        return f"This series has no total fertility rate yet. {reason}"
    last = rows_of(series["births"])[-1]
    births = f"{last['births']:,.0f} births" + (", provisionally" if last.get("flags") else "")
    return (
        f"The twelve months of {last['year']} add up to {births}. There is no fertility rate yet, "
        f"so nothing can be said of timing. {reason}"
    )


def answers(series: Row) -> dict[str, str]:
    """Returns the sentences that head the sections, for those that have any."""
    texts = {
        "tempo": series["latest"] and _adjustment(series),
        "change": series["change"] and _recent_change(series["change"]),
        "estimate": series["estimates"] and monthly.sentence(series["estimates"][-1]),
        "ahead": forecasts.sentence(series),
        "parts": parts.range_sentence(series["parts"]),
        "mix": parts.mix_sentence(series),
        "completed": families.sentence(series),
    }
    return {section: text for section, text in texts.items() if text}


def _adjustment(series: Row) -> str:
    """Which figure the adjusted TFR is, and why it is or is not taken as an effect of timing."""
    last = series["latest"]
    if (adjusted := last["adjusted"]) is None:
        return findings.why_no_adjustment(series["findings"])
    named = f"Adjusted {ADJUSTED_BY[adjusted['indicator']]}, the rate is {fixed(adjusted['value'])}"
    if last["verdict"] == "unreliable":
        causes = [
            cause
            for indicator in ("tfr", adjusted["indicator"])
            for cause in findings.causes(series["doubts"], indicator, last["year"])
        ]
        return " ".join([f"{named}. Do not rely on that.", *causes[:1]])
    if last["effect"] is None:
        is_same = fixed(adjusted["value"]) == fixed(last["tfr"])
        caution = " too" if is_same else ", but that gap may be the method’s own error"
        return f"{_trend(last)} {named}{caution}."
    return f"{_trend(last)} {named}. {_revision(adjusted, _chance(last))}"


def _trend(last: Row) -> str:
    trend = last["trend"]
    if trend["kind"] == "unknown":
        return "There are too few years to see a trend in mothers’ ages."
    age = "Mothers’ mean age" + (" at first birth" if trend["of"] == "first" else "")
    ends = [f"{fixed(end['mac'], 1)} in {end['year']}" for end in trend["ends"]]
    return _TRENDS[trend["kind"]].format(*ends, age=age)


def _revision(adjusted: Row, chance: float) -> str:
    if adjusted["lower"] is None:
        return "Later data may revise that heavily, and other methods give other figures."
    beyond = "chance and other methods can take it" if chance else "other methods can fall"
    return (
        f"Later data will probably revise that to between {fixed(adjusted['lower'])} and "
        f"{fixed(adjusted['upper'])}. The range covers revisions only: {beyond} outside."
    )


def _recent_change(change: Row) -> str:
    """The span ends a year before the data do, so a large last step is told as well."""
    sentences = [_over_span(change)]
    step = change["latest_tfr"] - change["last_tfr"]
    if change["has_moved_since"]:
        sentences.append(
            f"In {change['last_year'] + 1} the rate {'rose' if step > 0 else 'fell'} "
            f"to {fixed(change['latest_tfr'])}."
        )
    return " ".join(sentences)


def _over_span(change: Row) -> str:
    before, after = change["first_tfr"], change["last_tfr"]
    verb, noun = ("rose", "rise") if after > before else ("fell", "fall")
    span = (
        f"from {fixed(before)} in {change['first_year']} to {fixed(after)} in {change['last_year']}"
    )
    if change["size"] == "slight":
        return f"The rate went {span}: too small a difference to say how much is timing."
    if change["size"] == "chance":
        return f"The rate went {span}, which chance alone could explain."
    if change["size"] == "erratic":
        return f"The rate went {span}, which is within its swings from year to year."
    if change["shares"] is None:
        timing = "No method can tell reliably how much of that is timing."
    else:
        timing = _share(change, noun)
    if change["has_break"]:
        timing += f" The publisher flags a break in between, so some of the {noun} may not be real."
    return f"The rate {verb} {span}. {timing}"


def _share(change: Row, noun: str) -> str:
    low, high = (min(_SHARES, key=lambda step: abs(step - share)) for share in change["shares"])
    if low <= 0.1 and high >= 0.75:
        return f"The data leave open how much of that {noun} is timing."
    usable = [method for method in change["methods"] if not method["is_unreliable"]]
    if high <= 0.1:
        amount = "little or none"
    elif low == 0:
        amount = f"at most {_SHARES[high]}"
    elif low == 1:
        amount = "all or nearly all"
    elif high == 1:
        amount = f"at least {_SHARES[low]}"
    else:
        amount = f"about {_SHARES[low]}" if low == high else f"{_SHARES[low]} to {_SHARES[high]}"
    alone = ", by the one method that can be used" if len(usable) == 1 else ""
    was_there = noun == "fall" and high < 0.5 and all(one["first_gap"] > 0.1 for one in usable)
    because = f" Postponement already held it down in {change['first_year']}." if was_there else ""
    return f"Timing probably explains {amount} of that {noun}{alone}.{because}"
