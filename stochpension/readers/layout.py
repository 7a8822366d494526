"""Where a table by age lies in a sheet, and what each of its columns holds."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from stochpension.errors import InputError, suggest
from stochpension.readers import words
from stochpension.readers.error_cells import ErrorCell
from stochpension.readers.numbers import NUMBER
from stochpension.readers.reading import Reading, setting
from stochpension.readers.sheets import Row, Sheet, cell_at
from stochpension.readers.words import AREAS, KEYS, MEASURES, SEXES, age_of, word_of, year_of

_TOKENS = {"measure": MEASURES, "sex": SEXES, "area": AREAS}
_CHINESE = sorted((word for known in _TOKENS.values() for word in known if not word.isascii()), key=len, reverse=True)
_TOKEN = re.compile("|".join([*_CHINESE, r"\d+(?:-\d+|\+)?(?:年|岁)?", r"[a-z]+", r"\w"]))
UNNAMED = "unnamed"  # the measure of a column that only the option can name
_FIGURE = re.compile(r"[-+]?[\d.,' ]*\d([eE][-+]?\d+)?[%‰]?")


@dataclass(frozen=True)
class Column:
    """A key, values, or a description. A column of values may stand for one sex, area, year or age."""

    index: int
    header: str
    key: str | None = None
    measure: str | None = None
    sex: str | None = None
    area: str | None = None
    year: str | None = None
    age: str | None = None
    unit: int | None = None
    tables: tuple[str, ...] = ()  # its names for `select`, where tables stand side by side

    @property
    def holds_values(self) -> bool:
        return not self.key and any((self.measure, self.sex, self.area, self.year, self.age))


@dataclass(frozen=True)
class Block:
    titles: list[str]
    columns: list[Column]
    rows: list[Row]
    labels: Mapping[str, str] = field(default_factory=dict)  # the year, sex or area in its own title


@lru_cache(maxsize=4096)
def meaning(header: str) -> dict[str, str | int] | None:
    """The fields of `Column` that one cell of a header gives; None if it is not understood."""
    name, unit = words.without_unit(header)
    found: dict[str, str | int] = {} if unit is None else {"unit": unit}
    if not name or (not found and words.units_in(name) == [0] and name != "1"):
        return found
    if re.match(r"n?L\(?x", name):  # person-years, unlike lx
        return None
    if year_of(name) or age_of(name):
        return found | {"year" if year_of(name) else "age": name}
    bare = re.sub(r"\(.*\)", "", name)
    # A yearbook's headers are in both languages, and the UN's have a formula: Central death rate m(x,n).
    halves = re.fullmatch(r"([^a-z]+)([a-z ]+)", bare.lower().strip())
    for text in (
        name,
        *(halves.groups() if halves else ()),
        re.sub(r" [mql]\(.*", "", name),
        "" if "(" not in name else bare,
    ):
        for kind, known in (("key", KEYS), *_TOKENS.items()):
            if word_of(text) in known and not (text == bare != name and _tokens(name)):
                return found | {kind: known[word_of(text)]}
    if match := re.fullmatch(r"([mq])_?(\d{1,3}\+?)", name.lower()):
        return found | {"measure": f"{match[1]}x", "age": match[2]}
    rest, age = words.without_age(name)
    if not age and (match := re.fullmatch(r"(合计|总计)[-_ /]+(合计|小计|男|女)", name)):
        age, rest = match.groups()
    parts = _tokens(rest)
    return found | parts | ({"age": age} if age else {}) if parts else None


def _tokens(name: str) -> dict[str, str] | None:
    """As in `male_deaths`, `PopFemale` or 男性死亡率. Every word must be known."""
    found: dict[str, str] = {}
    for token in _TOKEN.findall(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower().replace("death rate", "死亡率")):
        fields = {kind: known[token] for kind, known in _TOKENS.items() if token in known}
        fields = fields or ({"year": token} if year_of(token) else {})
        if not fields or fields.keys() & found.keys():
            return None
        found |= fields
    return found


def find_blocks(sheet: Sheet, reading: Reading) -> list[Block]:
    """One for each header, since tables may be stacked."""
    rows = sheet.rows
    if reading.source.columns:
        return [_named(sheet, reading)]
    starts = [index for index, (_, cells) in enumerate(rows) if _is_header(cells, index < 30)]
    if not starts:
        first = next((number for number, cells in rows if _figures(cells) > 1), rows[0][0] if rows else 1)
        guessed = ",".join(_guessed_columns([cells for number, cells in rows if number >= first]))
        raise InputError(
            f"{reading.place(sheet.name, first)}: no header that names 'age' (年龄) is above the values. Name the "
            f"columns in order with {setting('columns', guessed)}, or whatever they are."
        )
    spans: list[tuple[int, int]] = []
    for start in starts:
        floor = spans[-1][1] if spans else 0
        if start >= floor:
            end = start + 1
            while end < len(rows) and end - start < 4 and _continues(rows[end][1], rows[start][1]):
                end += 1
            while start > floor and _leads(rows[start - 1][1], sheet):
                start -= 1
            spans.append((start, end))
    blocks: list[Block] = []
    titles = own_titles = _titles(rows[: spans[0][0]], sheet, reading)
    for (start, end), (stop, _) in zip(spans, [*spans[1:], (len(rows), 0)], strict=True):
        last = stop
        while stop < len(rows) and last > end and _is_title(rows[last - 1][1]):
            last -= 1  # the next table's title
        reading.facts.setdefault("header_rows", []).extend(number for number, _ in rows[start:end])
        body = rows[end:last]
        width = max(len(cells) for _, cells in rows[start:end])
        _check_width(body, width, sheet, reading)
        columns = _columns([cells for _, cells in rows[start:end]], width, body, reading)
        blocks += _split_at_years(Block(titles, columns, body, _labels(own_titles)), sheet, reading)
        own_titles = _titles(rows[last:stop], sheet, reading)
        titles = titles + own_titles
    telling = {key for key in ("year", "sex", "area") if len({block.labels.get(key) for block in blocks} - {None}) > 1}
    return [
        replace(block, labels={key: block.labels[key] for key in telling & block.labels.keys()}) for block in blocks
    ]


def _is_title(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if any(isinstance(cell, ErrorCell) for cell in filled):
        return False
    return len(filled) == 1 or not (age_of(cells[0]) or _figures(cells[1:]))


def _labels(titles: list[str]) -> dict[str, str]:
    """Those that the titles name just once."""
    text = " ".join(titles)
    found = {
        "year": set(re.findall(r"(?<![\d.-])(?:19|20)\d\d(?![\d.-])", text)),
        "sex": set(filter(None, [words.sex_in(text)])),
        "area": {AREAS[word] for word in re.findall(r"\w+", text.lower()) if word in AREAS},
    }
    return {key: values.pop() for key, values in found.items() if len(values) == 1}


def _split_at_years(block: Block, sheet: Sheet, reading: Reading) -> list[Block]:
    """Under one header, a row with a year alone can begin each year's ages."""
    if block.columns[:1] and block.columns[0].key != "age":
        return [block]
    blocks = [replace(block, rows=[])]
    for row in block.rows:
        if year_of(row[1][0]) and not age_of(row[1][0]) and _is_title(row[1]):
            blocks.append(replace(block, rows=[], labels=_labels(_titles([row], sheet, reading))))
        else:
            blocks[-1].rows.append(row)
    return [each for each in blocks if each.rows] or [block]


def _guessed_columns(body: list[list[str]]) -> list[str]:
    """A likely naming, for a message."""
    guessed: list[str] = []
    for index in range(max(map(len, body), default=0)):
        cells = [cell for cells in body if (cell := cell_at(cells, index))]
        numbers = [float(cell) for cell in cells if NUMBER.fullmatch(cell)]
        tests: dict[str, Callable[[str], object]] = {
            "year": year_of,
            "age": age_of,
            "sex": lambda cell: word_of(cell) in SEXES,
        }
        likely = [name for name, test in tests.items() if 2 * sum(map(bool, map(test, cells))) > len(cells)]
        if 2 * len(numbers) > len(cells):
            likely += ["qx"] if max(numbers) <= 1 else ["exposure", "deaths"]
        guessed.append(next((name for name in likely if name not in guessed), "-"))
    return guessed


def _titles(rows: list[Row], sheet: Sheet, reading: Reading) -> list[str]:
    for number, cells in rows:
        if _figures(cells) > 1 and age_of(cells[0]):
            raise InputError(f"{reading.place(sheet.name, number)}: it has values above the header. Move them below.")
        reading.skip(sheet.name, "row", number, "title")
    return [" ".join(filter(None, cells)) for _, cells in rows]


def _figures(cells: list[str]) -> int:
    return sum(bool(_FIGURE.fullmatch(cell)) for cell in cells)


def _is_header(cells: list[str], near_top: bool) -> bool:
    if cells[0][:1].isdigit() or len(filled := [cell for cell in cells if cell]) < 2:
        return False
    if not near_top and _FIGURE.fullmatch(filled[-1]) and not year_of(filled[-1]) and not meaning(filled[0]):
        return False
    found = [meaning(cell) or {} for cell in cells]
    keys, years = {each.get("key") for each in found}, [each["year"] for each in found if "year" in each]
    if keys & {"age", "age_start"}:
        return len(filled) < 8 or any(each.keys() - {"key"} for each in found) or len(keys) > 2
    if (
        keys & {"year", "period"}
        or sum("age" in each for each, cell in zip(found, cells, strict=True) if not cell.isdigit()) > 2
    ):
        return sum("age" in each for each in found) > 1
    # Years across, under a corner that is blank or says what the values are.
    if not near_top or age_of(cells[0]) or words.squeezed(cells[0]) in words.TOTALS or len(years) < 2:
        return False
    firsts = [span[0] for cell in cells[1 : len(years) + 1] if (span := year_of(words.without_unit(cell)[0]))]
    return len(firsts) == len(years) and firsts[1] - firsts[0] in (1, -1, 5, 10)


def _continues(cells: list[str], header: list[str]) -> bool:
    """A lower row of a header is blank under the keys, or repeats them, and holds no figures."""
    keys = [i for i, cell in enumerate(header) if "key" in (meaning(cell) or {})] or [0]
    under = [cells[i] for i in keys if i < len(cells) and cells[i].strip("-")]
    if not all("key" in (meaning(cell) or {}) or words.units_in(cell.strip("()")) for cell in under):
        return False
    understood = any(map(meaning, cells)) or set(cells) <= {"", "-"}
    return understood and not any(_FIGURE.fullmatch(cell) and not year_of(cell) for cell in cells)


def _leads(cells: list[str], sheet: Sheet) -> bool:
    found = [meaning(cell) for cell in cells if cell]
    return sheet.delimiter != " " and not cells[0] and any(each and each.keys() - {"unit"} for each in found)


def _columns(header: list[list[str]], width: int, body: list[Row], reading: Reading) -> list[Column]:
    grid = [["" if cell == "-" else cell for cell in cells] + [""] * (width - len(cells)) for cells in header]
    for level, upper in enumerate(grid[:-1]):
        for i in range(1, width):  # a merged cell holds its text in its first column
            below = any(row[i] for row in grid[level + 1 :])
            if not upper[i] and below and "key" not in (meaning(upper[i - 1]) or {}):
                upper[i] = upper[i - 1]
    columns, named_tables = [], {}
    for i in range(width):
        parts = list(dict.fromkeys(row[i] for row in grid if row[i]))
        found = [meaning(part) for part in parts]
        fields = {name: value for each in found for name, value in (each or {}).items()}
        unknown = [part for part, each in zip(parts, found, strict=True) if each is None]
        codes = re.findall(r"\b[A-Z]{1,4}\d{1,2}\b", " ".join(parts))
        column = Column(i, " ".join(parts), tables=tuple(dict.fromkeys([*codes, *unknown])), **fields)  # type: ignore[arg-type]
        if any(any(cells[i : i + 1]) for _, cells in body) or ("measure" in fields and not unknown):
            columns.append(Column(i, column.header) if unknown and not column.key else column)
            if unknown and not column.key and 2 * _figures([cell_at(cells, i) for _, cells in body]) > len(body):
                named_tables[i] = replace(column, measure=UNNAMED)
    if not any(column.holds_values for column in columns):  # then the unknown words are the tables' names
        columns = [named_tables.get(column.index, column) if column.index else column for column in columns]
    keys = {column.key for column in columns}
    if any(column.age for column in columns) and not keys & {"year", "period"}:  # the corner names what lies across
        columns = [replace(c, key="year") if c.key == "age" and body and year_of(body[0][1][0]) else c for c in columns]
    elif columns and not keys & {"age", "age_start"} and not any(column.age for column in columns):
        columns[0] = replace(columns[0], key="age")
    if any(column.key in ("age", "age_start") for column in columns):  # then q1 or 3 is not an age across
        columns = [Column(column.index, column.header) if column.age else column for column in columns]
    if aged := [column for column in columns if column.age]:  # beside ages across, a column without one is their total
        by_sex, measures = any(column.sex for column in aged), {None, *(column.measure for column in aged)}
        columns = [
            replace(column, age="total", sex=column.sex if by_sex else None)
            if column.sex and not column.age and column.measure in measures
            else column
            for column in columns
        ]
    return _unlabelled_sexes(columns, body, reading)


def _unlabelled_sexes(columns: list[Column], body: list[Row], reading: Reading) -> list[Column]:
    """The bureau prints total, male and female under one heading, and a copy may have lost the row that says so."""
    by_index = {column.index: column for column in columns}
    heads = [column for column in columns if column.measure and not column.sex]

    def unnamed(index: int) -> bool:
        return index in by_index and not by_index[index].header

    def adds_up(index: int) -> bool:
        triples = [cells[index : index + 3] for _, cells in body]
        sums = [[float(c) for c in each] for each in triples if len(each) == 3 and all(map(NUMBER.fullmatch, each))]
        return bool(sums) and sum(abs(a - b - c) <= 2 for a, b, c in sums) > 0.9 * len(sums)

    if not any(unnamed(c.index + 1) and unnamed(c.index + 2) and adds_up(c.index) for c in heads):
        return columns
    reading.assume(
        "three columns share a heading and the first is the sum of the others, so they are read in the bureau's order: "
        f"total, male, female. If that is wrong, name them with {setting('columns', 'A,B,...')}."
    )
    for head in heads:
        for step, sex in enumerate(("both", "male", "female")):
            if not step or unnamed(head.index + step):
                by_index[head.index + step] = replace(head, index=head.index + step, sex=sex)
    return list(by_index.values())


def _named(sheet: Sheet, reading: Reading) -> Block:
    columns = []
    for index, name in enumerate(reading.source.columns or ()):
        fields = meaning(name) if name not in ("-", "_", "skip") else {}
        if fields is None and word_of(name) not in map(word_of, reading.source.select or ()):
            known = ["age", "year", "sex", "area", "exposure", "deaths", "mx", "qx", "male_deaths", "-"]
            raise InputError(f"{reading.source}: --columns: '{name}' is not a column's name. {suggest(name, known)}")
        columns.append(Column(index, name, **(fields or {})))  # type: ignore[arg-type]
    keys = [column for column in columns if column.key in ("age", "age_start", "year")]
    if not keys:
        raise InputError(f"{reading.source}: --columns: one of them must be 'age'.")

    def is_data(cells: list[str]) -> bool:
        label = "".join(cells[keys[0].index :][:1])
        return bool(age_of(label) or year_of(label) or words.squeezed(label) in words.TOTALS) and _figures(cells) > 0

    start = next((index for index, (_, cells) in enumerate(sheet.rows) if is_data(cells)), 0)
    _check_width(sheet.rows[start:], len(columns), sheet, reading)
    return Block(_titles(sheet.rows[:start], sheet, reading), columns, sheet.rows[start:])


def _check_width(body: list[Row], width: int, sheet: Sheet, reading: Reading) -> None:
    for number, cells in body:
        if len(cells) > width and any(cells[width:]) and _figures(cells) > 1 and not words.is_note(cells, False):
            raise InputError(
                f"{reading.place(sheet.name, number)}: it has {len(cells)} cells, but {width} columns are named. "
                "Put quotes round a number that has a comma; in --columns, write - for a column to leave out."
            )
