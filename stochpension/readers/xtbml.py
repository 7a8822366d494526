"""The Society of Actuaries' XTbML, as the rows of a tidy table."""

import re
from typing import Any

from defusedxml import DefusedXmlException, ElementTree

from stochpension.errors import InputError
from stochpension.readers.words import sex_in

_NOT_DEATHS = re.compile(r"scale|lapse|terminat|claim|incidence|recovery|remarriage|selection|persistency", re.I)


def xtbml_rows(text: str) -> list[list[str]]:
    """A header, then one row for each value. Tables are numbered in the column `table`."""
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded. Remove its DOCTYPE.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"this is not well-formed XML ({error}). Download it again.") from None
    if root.tag.rpartition("}")[2] != "XTbML":
        raise InputError("this XML is not an XTbML table. Open it in Excel and save it as xlsx or CSV.")
    if _NOT_DEATHS.search(content := root.findtext(".//{*}ContentType", "")):
        raise InputError(f"its content is '{content}', not probabilities of death. Give a mortality table.")
    rows = []
    for number, table in enumerate(root.findall("{*}Table"), 1):
        axes = [axis.findtext("{*}AxisName", "").strip().lower() for axis in table.findall(".//{*}AxisDef")]
        if table.findtext(".//{*}ScalingFactor", "0").strip() not in ("0", ""):
            raise InputError(f"its table {number} has a ScalingFactor. Save the probabilities themselves as CSV.")
        if sorted(axes) not in (["age"], ["age", "year"]):
            raise InputError(f"its table {number} is by {', '.join(axes)}. Give one by age, or by age and year.")
        sex = sex_in(table.findtext(".//{*}TableDescription", "")) or sex_in(root.findtext(".//{*}TableName", ""))
        rows += [{"table": str(number), "sex": sex or ""} | cells for cells in _values(table, axes)]
    names = [name for name in dict.fromkeys(name for row in rows for name in row) if any(r.get(name) for r in rows)]
    return [names, *([row.get(name, "") for name in names] for row in rows)]


def _values(table: Any, axes: list[str]) -> list[dict[str, str]]:
    return [
        {axes[0]: outer.get("t", "")} | {axes[-1 if outer.get("t") else 0]: cell.get("t", ""), "qx": cell.text or ""}
        for outer in table.findall("{*}Values/{*}Axis")
        for cell in outer.findall(".//{*}Y")
    ]
