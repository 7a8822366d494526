"""The study as a whole."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, field_validator
from pydantic_core import ErrorDetails

from stochpension.errors import InputError
from stochpension.study.economy import Economy
from stochpension.study.fields import Share, Table, Whole
from stochpension.study.members import Member
from stochpension.study.mortality import Mortality

STUDY_FORMAT = 1


class Simulation(Table):
    """The size, seed and date of the run."""

    scenarios: Annotated[Whole, Field(ge=1, le=100_000_000)] = 10_000
    """How many scenarios to draw."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    """The same study and seed give the same results."""
    start_year: Annotated[Whole, Field(ge=1999, le=2100)] = 2026
    """Results are valued on its 1 January."""
    interval: Annotated[Share, Field(ge=0.5, lt=1)] = 0.9
    """The share of scenarios inside each equal-tailed band."""


class Study(Table):
    """Everything that decides a run's results. Each table and key is optional."""

    format: Whole = STUDY_FORMAT
    """The version of the study format."""
    simulation: Simulation = Simulation()
    mortality: Mortality = Mortality()
    economy: Economy = Economy()
    members: Annotated[tuple[Member, ...], Field(min_length=1)] | None = None
    """The default is a new entrant and someone near retirement, in each of the three categories."""

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any], folder: Path | None = None) -> Self:
        """A study from the tables of a study file. Relative paths start at `folder`."""
        version = tables.get("format", STUDY_FORMAT)
        if version != STUDY_FORMAT:
            raise InputError(f"this release reads study format {STUDY_FORMAT}, not {version}. Upgrade stochpension.")
        try:
            return cls.model_validate(tables, context={"folder": (folder or Path.cwd()).absolute()})
        except ValidationError as error:
            raise InputError(explain(error)) from None

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, mode="json")

    @field_validator("members")
    @classmethod
    def _named_apart(cls, members: tuple[Member, ...] | None) -> tuple[Member, ...] | None:
        if members is None:
            return None
        named = tuple(member.filled({"name": f"member_{place}"}) for place, member in enumerate(members, 1))
        for name, count in Counter(member.name for member in named).items():
            if count > 1:
                raise InputError(f"{count} members are named '{name}'. Give each its own name.")
        return named


def explain(error: ValidationError) -> str:
    """Each fault on a line of its own, with its key."""
    faults = error.errors()
    # A list whose only entries failed is also reported as too short, which says nothing new.
    causes = [fault for fault in faults if fault["type"] != "too_short"] or faults
    return "\n".join(_fault(fault) for fault in causes)


def _fault(fault: ErrorDetails) -> str:
    key = "".join(
        f"[{part + 1}]" if isinstance(part, int) and part < 1900 else f".{part}"
        for part in fault["loc"]
        if part != "[key]"
    ).lstrip(".")
    if fault["type"] == "value_error":
        message = str(fault["ctx"]["error"])
    elif fault["type"] in ("model_type", "dict_type"):
        message = f"this is a table, not a value. Write [{key}] with its keys beneath."
    elif fault["type"] == "tuple_type":
        message = f"this is a list. Write [[{key}]] before each table, or values within [ ]."
    else:
        message = (
            f"{fault['msg'].replace('Input should', 'must').replace('Tuple should', 'must')}, not {fault['input']!r}."
        )
    return f"{key}: {message}" if key else message
