"""The step `series`, which says for each measure, sex and birth order what its numbers go into."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import astuple, replace

from tempo_sql.errors import InputError
from tempo_sql.readers.plain.columns import BY_ORDER
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.recipes.meanings import span_of
from tempo_sql.readers.tables.refusals import NO_NUMBERS, UNSAID
from tempo_sql.readers.tables.spans import Bounds, Order, Span, order_groups

_OLD_AGE = 85  # a population that is given up to here is whole, though its last group is closed


class Kind(NamedTuple):
    """Numbers that agree in all but their population and year. None is what no label says."""

    measure: str | None
    stock_date: str | None
    sex: str | None
    child: str | None
    order_group: str | None
    step: str | None  # the age or month
    share: str | None
    per: float | None
    scale: float | None
    definition: str | None  # of the age, or the month's basis
    has_year: bool
    parts: list[str | None]  # its label in each column that is added up
    numbers: int

    @property
    def key(self) -> str:
        """What `series` is joined by."""
        return ",".join(it or "" for it in self[:5])


class Use(Struct, frozen=True):
    """What a kind of number goes into. The fields are columns of `series`."""

    target: str  # the plain table's measure
    birth_order: str | None = "all"  # None where other orders cover it
    left_out: str | None = None  # the ledger's reason
    is_part: bool = False  # it is only checked against its total
    added_sex: str | None = None  # it is added to the other sexes
    is_extra: bool = False  # no fault in it refuses the file, which is loaded for other numbers
    is_entered: bool = True  # the ledger counts it here, and not under another use
    is_total_only: bool = False  # its ages are not needed
    order_parts: int = 1  # the groups that make its open order


class Series(Struct, frozen=True):
    kinds: list[Kind]
    uses: list[tuple[Kind, Use]]

    def taken(self) -> list[tuple[Kind, Use]]:
        """Returns the uses whose numbers reach the plain table."""
        return [
            (kind, use)
            for kind, use in self.uses
            if use.birth_order and not (use.left_out or use.is_part or kind.share)
            if kind.has_year and (kind.step or kind.measure == "tfr")
        ]

    def parts(self, at: int) -> dict[str, set[str]]:
        """Returns, by measure, the labels that are added up in one of the columns that are."""
        found: dict[str, set[str]] = defaultdict(set)
        for kind, use in self.taken():
            if label := kind.parts[at]:
                found[use.target].add(label)
        return found


def add_series(job: Job) -> Series:
    kinds = _kinds(job)
    by_target: dict[str, list[Kind]] = defaultdict(list)
    for kind in kinds:
        by_target[_target(job, kind)].append(kind)
    uses = [pair for target, own in by_target.items() for pair in _by_sex(job, target, own)]
    if not job.is_monthly:
        extras = [*_girls(by_target.get("births", [])), *_whole_population(by_target)]
        taken = {kind.key for kind, use in extras if use.is_entered}
        uses = [(kind, replace(use, is_entered=kind.key not in taken)) for kind, use in uses]
        uses += extras
    uses = list(_with_orders(uses))
    rows = {(key, *astuple(use)) for key, use in {(kind.key, use) for kind, use in uses}}
    comment = "What goes into each measure, by its measure, date, sex, child's sex and birth order"
    names = ["kind", *Use.__struct_fields__]
    job.query.add_values("series", comment, names, sorted(rows, key=str))
    return Series(kinds, uses)


def _kinds(job: Job) -> list[Kind]:
    rows = job.query.rows(
        """select measure, stock_date, sex, child, order_group, step, share, per, scale, definition,
            year is not null, parts, count(number)
        from placed where population is not null and dropped is null and misfit is null
        group by all order by min(position)"""
    )
    kinds = [Kind(*row) for row in rows]
    if not kinds:
        raise InputError(job.file, *NO_NUMBERS)
    for key, is_said in (
        ("measure", all(kind.measure for kind in kinds)),
        ("year", any(kind.has_year for kind in kinds)),
        ("age", any(kind.step for kind in kinds)),
    ):
        if not is_said:
            raise InputError(job.file, *UNSAID[key])
    return kinds


def _target(job: Job, kind: Kind) -> str:
    if job.is_monthly and kind.measure != "births":
        raise InputError(job.file, *UNSAID["age"])
    if kind.measure == "women" and not kind.stock_date:
        raise InputError(job.file, *UNSAID["stock_date"])
    named = {"women": f"women_{kind.stock_date}", "tfr": "rate"}
    return named.get(kind.measure or "", kind.measure or "")


def _by_sex(job: Job, target: str, kinds: list[Kind]) -> Iterator[tuple[Kind, Use]]:
    """Takes women of a population and among parents, and children of both sexes."""
    use = Use(target)
    if target != "births":
        if not {"female", None}.intersection(sexes := dict.fromkeys(kind.sex for kind in kinds)):
            cause = f"has no women, only {listed(filter(None, sexes))}"
            raise InputError(job.file, cause, "Download the table for women, or by sex")
        others = replace(use, left_out="not of women")
        yield from ((kind, others) for kind in kinds if kind.sex not in ("female", None))
        kinds = [kind for kind in kinds if kind.sex in ("female", None)]
    children = _children(kinds, target)
    wholes = [kind for kind, sex in children if sex is None]
    # A grand total may stand among the sexes, though no age has one.
    if len(wholes) == len(kinds) or any(kind.step not in (None, "total") for kind in wholes):
        yield from ((kind, replace(use, is_part=bool(sex))) for kind, sex in children)
        return
    if not {"female", "male"} <= (sexes := dict.fromkeys(sex for _, sex in children)).keys():
        cause = f"has the births of one sex only: {listed(filter(None, sexes))}"
        raise InputError(job.file, cause, "Download both sexes")
    job.steps.append("both sexes of child added up")
    whole = replace(use, left_out="a total over both sexes and all ages")
    yield from ((kind, replace(use, added_sex=sex) if sex else whole) for kind, sex in children)


def _children(kinds: Sequence[Kind], target: str) -> list[tuple[Kind, str | None]]:
    """Returns each kind with its child's sex, which is None for both."""
    is_by_sex = target == "births" and any(kind.sex for kind in kinds)
    sexes = (kind.sex if is_by_sex else kind.child for kind in kinds)
    has_children = target in ("births", "rate")
    return [
        (k, it if has_children and it != "total" else None)
        for k, it in zip(kinds, sexes, strict=True)
    ]


def _girls(births: Sequence[Kind]) -> Iterator[tuple[Kind, Use]]:
    """Takes the girls of all ages where the table has that total, and else those of each age."""
    children = _children(births, "births")
    girls = [kind for kind, sex in children if sex == "female"]
    has_total = any(kind.step == "total" and kind.numbers for kind in girls)
    is_added = not any(sex is None and kind.step not in (None, "total") for kind, sex in children)
    use = Use("female_births", is_extra=True, is_entered=not is_added, is_total_only=has_total)
    yield from ((kind, use) for kind in girls)


def _whole_population(by_target: dict[str, list[Kind]]) -> Iterator[tuple[Kind, Use]]:
    """Takes the total of the sexes, or else their sum, where a table has the people of all ages."""
    middle = "women_midyear" if "women_midyear" in by_target else "exposure"
    for source, day in ((middle, ""), ("women_jan1", "_jan1"), ("women_dec31", "_dec31")):
        kinds = by_target.get(source, [])
        sexes = {kind.sex for kind in kinds if kind.step}
        wanted = {"total"} if "total" in sexes else {"female", "male", "unknown"}
        own = [kind for kind in kinds if kind.sex in wanted]
        ages = [age for kind in own if isinstance(age := span_of(kind.step or ""), Bounds)]
        is_whole = any(age.low == 0 or (age.low is None) for age in ages)
        is_whole &= any(age.high is None or age.high >= _OLD_AGE for age in ages)
        if (is_whole or not ages) and sexes >= wanted - {"unknown"}:
            has_total = any(kind.step == "total" and kind.numbers for kind in own)
            use = Use(f"total_population{day}", is_extra=True, is_total_only=has_total)
            for kind in own:
                added = None if kind.sex == "total" else kind.sex
                yield kind, replace(use, added_sex=added, is_entered=kind.sex != "female")


def _with_orders(uses: Sequence[tuple[Kind, Use]]) -> Iterator[tuple[Kind, Use]]:
    """Gives each measure a set of birth orders that counts no birth twice."""
    filled: dict[str, Counter[Span]] = defaultdict(Counter)
    for kind, use in uses:
        if not use.left_out and kind.has_year and (kind.step or kind.measure == "tfr"):
            filled[use.target][_span(kind)] += kind.numbers
    orders = {target: order_groups(own) for target, own in filled.items()}
    for kind, use in uses:
        own = orders.get(use.target, {})
        order = own.get(_span(kind))
        if use.target not in BY_ORDER:  # the same women may stand beside each order
            order = None if "total" in own and _span(kind) != "total" else Order("all")
        parts = sum(it == order for it in own.values()) if order and order.kind == "open" else 1
        yield kind, replace(use, birth_order=order and str(order), order_parts=parts)


def _span(kind: Kind) -> Span:
    return span_of(kind.order_group or "") or "total"
