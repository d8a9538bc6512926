"""How the women were sampled: weights, clusters, strata, rounds and all-women factors."""

import re
from dataclasses import dataclass

from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.programmes import DHS, plain, programme_of
from tempo_sql.readers.survey.records import is_blank_mark
from tempo_sql.readers.survey.women import Women

_DHS_WEIGHT_UNIT = 1_000_000
_LONGEST_PAUSE = 18  # months between two interviews of one round


@dataclass(frozen=True)
class Design:
    has_clusters: bool
    has_rounds: bool
    is_complex: bool  # so that births are no independent counts


def read_design(women: Women) -> Design:
    """Makes the table `design`: woman, weight, cluster, stratum, round and all_women.

    The last is how many women there are for each ever-married one like her.
    """
    table, roles = women.rows, women.roles
    weight = women.own(name, table.numbers(name)) if (name := roles.find(table, "weight")) else None
    if plain(name or "") in DHS.roles["weight"] and women.first_rows.one(f"avg({weight})") > 1000:
        weight = f"{weight} / {_DHS_WEIGHT_UNIT}"
    cluster, stratum = women.group(_cluster(women)), women.group(roles.find(table, "stratum"))
    stated_round, all_women = women.group(roles.find(table, "round")), _all_women_factor(women)
    # Under --window, a long pause in the interviews also begins a round.
    is_after_pause = f"interview - earlier > {_LONGEST_PAUSE}" if roles.options.window else "false"
    table.connection.execute(
        f"""create table design as
        with sampled as (
            select
                woman, interview, {stated_round or 0} as stated,
                cast({weight or 1} as double) as weight, {cluster or "woman"} as cluster,
                {stratum or 0} as stratum, cast({all_women or 1} as double) as all_women
            from {women.first_rows.source} join windows using (woman)
        ),
        months as (
            select *, lag(interview) over (partition by stated order by interview) as earlier
            from (select distinct stated, interview from sampled)
        ),
        rounds as (
            select stated, interview,
                count(*) filter (where earlier is null or {is_after_pause})
                    over (order by stated, interview) as round
            from months
        )
        -- Each round numbers its strata and clusters afresh.
        select woman, weight, cluster, all_women, round,
            {f"round * {1 << 32} + stratum" if cluster or stratum else "stratum"} as stratum
        from sampled join rounds using (stated, interview)"""
    )
    has_rounds = table.over("from design").one("max(round) > 1")
    return Design(bool(cluster), has_rounds, bool(weight or cluster or stratum or all_women))


def pooling_warnings(women: Women, design: Design) -> list[str]:
    table, roles, warnings = women.rows, women.roles, []
    compared = [roles.columns(table.header, name) for name in roles.factors(table.header)]
    codes = [column for name in DHS.roles["round"] for column in roles.free(table.header, name)]
    for name in (*codes, *roles.by_programme(table, "country")):
        letters = 2 if name in codes else None
        countries = sorted(table.tally(name, [text[:letters] for text in table.levels(name)]))
        if len(countries) > 1 and [name] not in compared:
            warnings.append(
                f"Warning: {name} pools the countries {listed(countries)}, so a period's rates "
                "mix them, or belong to only some. To take one, give --filter."
            )
    key = roles.columns(table.header, "woman")
    if design.has_rounds and len(key) == 1 and not roles.options.window:
        same = f"select count(*) over (partition by {table.code(key[0])}, born) > 1 as is_repeated"
        rows = table.over(f"{same} from {women.first_rows.source} join windows using (woman)")
        if rows.count("is_repeated") > women.count / 2:
            warnings.append(
                "Warning: most women appear in several rounds, as in a panel, so their histories "
                "count more than once. Keep each woman's last round."
            )
    return warnings


def _cluster(women: Women) -> str | None:
    table, roles = women.rows, women.roles
    if name := roles.find(table, "cluster"):
        return name
    usual = programme_of(table.header).cluster
    found = [n for n in table.header if plain(n) == usual and roles.stated(n) in (None, "woman")]
    roles.account.assign(table, found, "cluster")
    return next(iter(found), None)


def _all_women_factor(women: Women) -> str | None:
    table, roles = women.rows, women.roles
    name = roles.find(table, "all_women_factor")
    if not (
        name and table.count(table.has(name, lambda t: not re.fullmatch(r"|NA|1(00)?(\.0*)?", t)))
    ):
        for flag in roles.by_programme(table, "ever_married_sample"):
            if table.count(
                table.among(flag, [re.match("(?i)1$|ever", t) for t in table.levels(flag)])
            ):
                roles.account.notes.append(
                    f"Warning: {flag} shows a sample of ever-married women, and no all-women factor "
                    "is used. The rates are theirs, not all women's."
                )
        return None
    name = _factor_of_groups(women, name)
    remedy = "Fill it in. In a survey of all women it is 100, or 1 if not in hundredths"
    table.refuse(table.has(name, is_blank_mark), f"{name} is missing", remedy)
    factor = table.numbers(name)
    if table.one(f"median({factor})") >= 50:  # DHS writes them in hundredths
        factor = f"{factor} / 100"
    cause = "which is no all-women factor, as those are 1 or more (100 in DHS)"
    table.refuse(f"{factor} < 1", cause, f"Correct it, or give --column {name}=ignore", name)
    roles.account.notes.append(
        f"This is a sample of ever-married women. By {name}, the never-married are added as "
        "childless women, so the rates are all women's."
    )
    return women.own(name, factor)


def _factor_of_groups(women: Women, overall: str) -> str:
    """Returns DHS's factor for the one characteristic that the women are told apart by, if so."""
    table, roles = women.rows, women.roles
    names = [*roles.factors(table.header), *(rule.name for rule in women.filters)]
    groups = {plain(column) for name in names for column in roles.columns(table.header, name)}
    own = [
        column
        for characteristic, factor in DHS.all_women_factors.items()
        for column in roles.free(table.header, factor)
        if groups == {characteristic} and table.some(column, 1)
    ]
    if own and not roles.stated(overall):
        roles.account.assign(table, own, "all_women_factor")
        roles.account.withdraw(table, overall)
        return own[0]
    if groups and plain(overall) in DHS.roles["all_women_factor"]:
        roles.account.notes.append(
            f"Warning: {overall} takes the never-married to be as common in every group. A group "
            "that marries late gets too high a rate."
        )
    return overall
