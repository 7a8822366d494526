"""Typed results with a JSON form."""

from collections.abc import Mapping
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """A field that was never set stays out of the JSON. Unknown keys, a later release's, are passed over."""

    model_config = ConfigDict(frozen=True)

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)

    def __reduce__(self) -> tuple[Any, ...]:
        """pickle cannot find a class such as `ByLedger[Quantity]` by its name."""
        generic = self.__pydantic_generic_metadata__
        return _blank, (generic["origin"] or type(self), generic["args"]), self.__getstate__()


def _blank(kind: Any, parameters: tuple[Any, ...]) -> Any:
    return object.__new__(kind[parameters] if parameters else kind)


class SectionSummary(Record):
    """One subject's part of `summary.json`."""

    KEY: ClassVar[str]  # null or absent if the run lacks the section
    NESTED: ClassVar[bool] = True  # whether the fields are beneath that key, or are top-level keys beside it


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """`{"gap.total": x}` as `{"gap": {"total": x}}`."""
    tree: dict[str, Any] = {}
    for name, value in flat.items():
        group, _, key = name.rpartition(".")
        (tree.setdefault(group, {}) if group else tree)[key] = value
    return tree
