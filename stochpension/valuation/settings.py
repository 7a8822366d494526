"""The `[valuation]` table with its defaults filled in, and their sources."""

from dataclasses import dataclass, fields

from stochpension.study import Study
from stochpension.study.changes import dotted
from stochpension.study.provenance import Assumption, Default, values_of
from stochpension.study.rules import Indexation
from stochpension.study.valuation import Valuation
from stochpension.text.sentences import sentence

TOPIC = sentence("Valuations")
_BY_POPULATION = sentence(
    "No age profile is published. Members are spread like the population, and scaled to the latest counts."
)
_DEFAULTS = {
    "entry_wage": Default(
        0.6, "assumed", sentence("Entrants are taken to start at 60% of the mean, as the lowest legal base does.")
    ),
    "fully_funded": Default(
        0.8,
        "assumed",
        sentence("No count is at hand. Government organs and schools are taken to be most of the sector."),
    ),
    "budget_share": Default(0.5, "assumed", sentence("No figure is at hand, so the middle is taken.")),
    "resident_increase.wages": Default(
        1.0, "assumed", sentence("The minimum has outrun wages since 2020, which is taken not to last.")
    ),
    "public_file": Default(sentence("Derived"), "assumed", _BY_POPULATION),
    "residents_file": Default(sentence("Derived"), "assumed", _BY_POPULATION),
}
_LABELS = {
    "discount_rate": sentence("Discount rate"),
    "enterprise_file": sentence("Enterprise members"),
    "public_file": sentence("Public-sector members"),
    "residents_file": sentence("Members of the residents' scheme"),
    "entry_wage": sentence("Entrant's wage over the mean"),
    "replacement_rate": sentence("New pension over the last wage"),
    "fully_funded": sentence("Share in fully budget-funded units"),
    "budget_share": sentence("Budget's share in the other units"),
    "resident_increase.wages": sentence("Residents' increase, as a share of wage growth"),
    "resident_increase.prices": sentence("Residents' increase, as a share of inflation"),
    "resident_increase.path": sentence("Residents' increase, by year"),
    "resident_increase.fixed": sentence("Residents' increase, fixed part"),
}


@dataclass(frozen=True)
class ValuationSettings:
    entry_wage: float
    fully_funded: float
    budget_share: float
    resident_increase: Indexation

    @classmethod
    def of(cls, study: Study) -> "ValuationSettings":
        filled = _filled(study.valuation)
        return cls(*(getattr(filled, each.name) for each in fields(cls)))


def complete_valuation(study: Study) -> Study:
    return study.but(valuation=_filled(study.valuation))


def _filled(settings: Valuation) -> Valuation:
    return settings.filled(
        {key: _DEFAULTS[key].value for key in ("entry_wage", "fully_funded", "budget_share")}
        | {"resident_increase": Indexation(wages=_DEFAULTS["resident_increase.wages"].value)}
    )


def valuation_assumptions(study: Study) -> list[Assumption]:
    settings = _filled(study.valuation)
    values = values_of(_DEFAULTS) | dotted(settings.model_dump(exclude_none=True))
    values |= {
        key: getattr(settings, key).name for key in settings.given("enterprise_file", "public_file", "residents_file")
    }
    return [
        Assumption.of(TOPIC, label, f"valuation.{key}", values[key], _DEFAULTS.get(key))
        for key, label in _LABELS.items()
        if values.get(key) or key in _DEFAULTS or (key == "discount_rate" and key in values)
    ]
