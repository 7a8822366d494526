"""Where an input comes from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from stochpension.text.sentences import Sentence, sentence

Kind = Literal["observed", "fitted", "assumed", "given"]
_SET_IN_STUDY = sentence("Set in the study.")


@dataclass(frozen=True)
class Default:
    """A default value with its publisher (observed), method (fitted) or reason (assumed)."""

    value: Any
    kind: Kind
    source: Sentence


@dataclass(frozen=True)
class Assumption:
    """One row of the report's list of inputs. `key` is the study key that changes it, if there is one."""

    topic: Sentence
    label: Sentence
    key: str
    value: Any
    kind: Kind
    source: Sentence

    @classmethod
    def of(cls, topic: Sentence, label: Sentence, key: str, value: Any, default: Default | None) -> "Assumption":
        """A value keeps the default's source for as long as it equals the default."""
        if default is not None and value == default.value:
            return cls(topic, label, key, value, default.kind, default.source)
        return cls(topic, label, key, value, "given", _SET_IN_STUDY)

    @property
    def is_default(self) -> bool:
        return self.source != _SET_IN_STUDY


def values_of(defaults: Mapping[str, Default]) -> dict[str, Any]:
    return {key: default.value for key, default in defaults.items()}
