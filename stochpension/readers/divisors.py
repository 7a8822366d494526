"""A divisor table: by age at retirement, for all or for each sex."""

from stochpension.errors import InputError, warn
from stochpension.readers.numbers import NUMBER
from stochpension.readers.reading import Input, Reading
from stochpension.readers.tidy import read_records
from stochpension.readers.words import age_of, names, squeezed

SEXES = ("male", "female")
ALIASES = names("divisors") | {word: sex for word, sex in names("sexes").items() if sex in SEXES}
AGES = range(40, 71)
MONTHS = (24, 1200)  # fewer are surely years


def read_divisors(path: Input, reading: Reading | None = None) -> dict[str, dict[int, float]]:
    """By sex, then by age. A blank cell is an age that the sex does not have."""
    records = read_records(path, ALIASES, reading)
    columns = [name for name in ("divisor", *SEXES) if name in records.columns]
    if "age" not in records.columns or columns not in (["divisor"], list(SEXES)):
        raise InputError(
            f"{records.place}: a divisor table needs 'age', and 'divisor' or both 'male' and 'female'. "
            f"It has: {', '.join(records.columns)}."
        )
    tables: dict[str, dict[int, float]] = {sex: {} for sex in SEXES}
    for number, cells in records.rows:
        place, age = f"{records.place}, line {number}", age_of(cells["age"])
        if age is None or age[1] != 1 or age[0] not in AGES:
            raise InputError(f"{place}: '{cells['age']}' is not a single age from {AGES[0]} to {AGES[-1]}.")
        if not any(map(cells.get, columns)):
            warn(f"{place}: age {age[0]} has no divisor, so it is worked out from the other ages.")
        for column in filter(cells.get, columns):
            if not NUMBER.fullmatch(cell := cells[column]) or not MONTHS[0] <= float(cell) <= MONTHS[1]:
                raise InputError(f"{place}: '{cell}' is not a divisor in months, from {MONTHS[0]} to {MONTHS[1]:,}.")
            for sex in _sexes(place, cells.get("sex", "") if column == "divisor" else column):
                if age[0] in tables[sex]:
                    raise InputError(f"{place}: age {age[0]} has a divisor already. Keep one.")
                tables[sex][age[0]] = float(cell)
    if lacking := [sex for sex, table in tables.items() if not table]:
        raise InputError(f"{records.place}: it has no {lacking[0]} divisors.")
    return tables


def _sexes(place: str, label: str) -> tuple[str, ...]:
    sex = names("sexes").get(squeezed(label), label) if label else "both"
    if sex not in (*SEXES, "both"):
        raise InputError(f"{place}: '{label}' is not a sex. Write male or female.")
    return SEXES if sex == "both" else (sex,)
