"""The Society of Actuaries' XTbML, as the rows of a tidy table."""

import re
from typing import Any

from defusedxml import DefusedXmlException, ElementTree

from stochpension.errors import InputError
from stochpension.readers.words import matches, sex_in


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
    rows = []
    for number, table in enumerate(root.findall("{*}Table"), 1):
        axes = [axis.findtext("{*}AxisName", "").strip().lower() for axis in table.findall(".//{*}AxisDef")]
        content, name = (root.findtext(f".//{{*}}{tag}", "") for tag in ("ContentType", "TableName"))
        check_soa_table(content, name, table.findtext(".//{*}ScalingFactor", ""))
        if sorted(axes) not in (["age"], ["age", "year"]):
            raise InputError(f"its table {number} is by {', '.join(axes)}. Give one by age, or by age and year.")
        sex = sex_in(table.findtext(".//{*}TableDescription", "")) or sex_in(root.findtext(".//{*}TableName", ""))
        rows += [{"table": str(number), "sex": sex or ""} | cells for cells in _values(table, axes)]
    names = [name for name in dict.fromkeys(name for row in rows for name in row) if any(r.get(name) for r in rows)]
    return [names, *([row.get(name, "") for name in names] for row in rows)]


def check_soa_table(content: str, name: str, scaling: str) -> None:
    """Factors are sometimes filed as mortality, so the name counts too."""
    if matches("not_deaths", content) or matches("factors", name):
        what = content if matches("not_deaths", content) else name
        raise InputError(f"its content is '{what}', not probabilities of death. Give a mortality table.")
    if scaling.strip() not in ("0", ""):
        raise InputError("its table has a ScalingFactor. Save the probabilities themselves as CSV.")


def _values(table: Any, axes: list[str]) -> list[dict[str, str]]:
    return [
        {axes[0]: outer.get("t", "")} | {axes[-1 if outer.get("t") else 0]: cell.get("t", ""), "qx": cell.text or ""}
        for outer in table.findall("{*}Values/{*}Axis")
        for cell in outer.findall(".//{*}Y")
    ]
