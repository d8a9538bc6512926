"""The refusals that both the proposer and the compiler give, each as a cause and a remedy."""

from tempo_sql.errors import InputError

NO_NUMBERS = (
    "the table has no numbers of births, women or rates by age and year",
    "Check the selection that was downloaded, and any --filter",
)
NO_POPULATION = (
    "does not say which population it is about",
    "Give --population a code for it, such as SE",
)
NO_PER = "does not say how many women its rates are per", "Give --per 1000, or the right number"
NO_DECIMAL = (
    "{cell} may have decimals or grouped thousands",
    "Name the decimal mark with --decimal point or --decimal comma",
)
UNSAID = {
    "measure": (
        "does not say whether its numbers are births, women or rates",
        "Give --measure births, women, exposure or rate (with --per), and load this file on its own",
    ),
    "year": (
        "the table does not say which year it is of",
        "Give --year 2020, or --column NAME=year if a column holds the years",
    ),
    "age": (
        "the table has no ages of mothers or women",
        "Download it by the mother's age; if a column does hold ages, give --column NAME=age",
    ),
    "stock_date": (
        "does not say whether the women were counted at the start, middle or end of the year",
        "Give --stock-date jan1, midyear or dec31",
    ),
}


class RecipeMismatchError(InputError):
    """A file that is not as its recipe says."""

    def __init__(
        self,
        file: str,
        cause: str,
        remedy: str = "",
        *,
        line: int | None = None,
        column: str | None = None,
    ) -> None:
        cause = f"does not fit its recipe: {cause}"
        super().__init__(file, cause, remedy or "Mend the recipe", line=line, column=column)


class UnheadedError(InputError):
    """Numbers in a column that has no header."""

    def __init__(self, file: str, column: str, line: int) -> None:
        remedy = (
            'Put quotes around any field that holds the separator, as "10,230" does; '
            f"only if the other fields are whole, give --column '{column}=ignore'"
        )
        super().__init__(file, f"{column} has numbers but no header", remedy, line=line)
