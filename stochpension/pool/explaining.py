"""What the fund's results rest on: the parts of its pension level, and each judgement's weight."""

from typing import Any

from stochpension.economy.years import in_years
from stochpension.pool.draws import headline, money_flows
from stochpension.pool.fund import Fund
from stochpension.pool.judgements import JUDGEMENTS, Judged, Positions
from stochpension.pool.summary import JudgementEnd, JudgementRange
from stochpension.study.nation import CareerKind


def pension_factor_steps(fund: Fund) -> dict[str, float]:
    """The calibrated factor under the bare formula, and then as each cause of spending is added in turn."""
    settings = fund.settings
    if fund.profiles is None or "pension_factor" in settings.given_factors:
        return {}
    left_out: dict[str, dict[str, Any]] = {
        "deemed_years": {"deemed_density": settings.compliance},
        "base_drift": {"base_drift": 0.0},
        "death_benefits": {"death_benefits": False},
        "flexible_workers": {"flexible_workers": 0.0},
        "short_careers": {"careers": (CareerKind(name="all", share=1, density=1),)},
        "early_retirement": {"early_retirement": 0.0},
    }
    steps = {}
    for added in ("formula", *left_out):
        left_out.pop(added, None)
        changes = {key: value for cause in left_out.values() for key, value in cause.items()}
        steps[added] = fund.profiles.under(**changes).scheme.factors.pension_factor
    return steps


def judgement_ranges(fund: Fund) -> dict[str, JudgementRange]:
    """On the path without randomness, with one judgement at a time at each end of its range."""
    if fund.settings.held_set:
        return {}
    central = _end(fund, "increase", 0)
    ranges = {}
    for name, judgement in JUDGEMENTS.items():
        lower, upper = _end(fund, name, -1), _end(fund, name, 1)
        if lower.value != upper.value and (name != "age_profile" or fund.profiles):
            middle = central.model_copy(update={"value": _value(fund, name, Positions.alone(name, 0))})
            ranges[name] = JudgementRange(kind=judgement.kind, lower=lower, central=middle, upper=upper)
    return ranges


def _end(fund: Fund, name: str, position: float) -> JudgementEnd:
    positions = Positions.alone(name, position)
    flows = fund.central(positions)
    found = headline(fund, flows, money_flows(fund, flows))
    return JudgementEnd(
        value=_value(fund, name, positions),
        depletion_year=None if found["not_within_horizon.depletion"].item() else found["depletion_year"].item(),
        balancing_rate=found["balancing_rate"].item(),
    )


def _value(fund: Fund, name: str, positions: Positions) -> float:
    settings, judged = fund.settings, Judged(positions, fund.settings.spreads)
    shares = {"early_retirement": settings.early_retirement, "residual_kept": settings.residual_kept}
    if name in shares:
        return judged.share(name, shares[name]).item()
    scale = {
        "increase": in_years(settings.increase.wages, 0.0, fund.years).item(0),
        "age_profile": settings.profile_years,
    }.get(name, 1.0)
    return scale * judged.multiple(name).item()
