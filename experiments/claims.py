"""Rerun each account paper's main claim under uncertainty: python -m experiments.claims"""

import numpy as np

from stochpension.account.draws import account_block
from stochpension.engine.blocks import Runner
from stochpension.runs.preparing import prepare
from stochpension.study import parse_study


def draws(text):
    model = prepare(parse_study(text))
    return Runner().collect("", lambda block: account_block(model, block), model.study.simulation)


def member(category, born, entry_age, retire_age, more=""):
    ages = f"entry_age = {entry_age}\nretire_age = {retire_age}"
    return f'[[members]]\ncategory = "{category}"\nborn = "{born}"\n{ages}\n{more}\n'


def report(claim, evidence, holds):
    """`holds` says in which scenarios the claim is true."""
    share = np.mean(holds)
    verdict = "survives" if share >= 0.9 else "fails" if share <= 0.1 else "is uncertain"
    print(f"{claim}\n  {evidence}\n  It holds in {share:.0%} of scenarios, so it {verdict}.\n")


def wang_and_xue():
    def residents(divisor):
        return "".join(
            member(f"resident_{sex}", "1980-12", 30, 60, f"divisor = {divisor}") for sex in ("male", "female")
        )

    now, proposed = draws(residents(139)), draws(residents(180))
    for claim, run, holds in (
        ("139 is too small for rural members", now, np.greater),
        ("180 is enough for the typical rural member", proposed, np.less_equal),
    ):
        outlived = run["depletion_probability.booked"].mean(axis=0)
        report(f"Wang and Xue: {claim}.", f"{outlived.mean():.0%} outlive the account.", holds(outlived, 0.5))
    gap = now["gap.total"].mean(axis=0)
    report("Wang and Xue: at 139 the fund loses money.", f"The mean gap is {gap.mean():,.0f} yuan.", gap > 0)


def zhang_and_wu():
    def pair(men, women):
        return member("male", "2005-12", 20, 60, f"divisor = {men}") + member(
            "female_55", "2005-12", 20, 55, f"divisor = {women}"
        )

    outlived = draws(pair(120, 120))["depletion_probability.funded"]
    report(
        "Zhang and Wu: at 120 the money runs out first.",
        f"{outlived.mean():.0%} outlive it.",
        (outlived > 0.5).all(axis=0),
    )
    # Their replacement rate is net of the 8% contribution, with 11% of wages credited.
    rate = draws(pair(144, 168))["replacement_rate"] * 11 / 8 / 0.92
    evidence = f"Men get {rate[0].mean():.0%} and women {rate[1].mean():.0%}."
    report(
        "Zhang and Wu: at 144 and 168 the account misses its 30% target, for women at least.", evidence, rate[1] < 0.3
    )


def zhang_zheng_and_yang():
    man = member("male", "2005-12", 20, 60)
    for name, booking in (("8% booking", "[economy.booking]\nfixed = 0.08\n"), ("today's booking rule", "")):
        run = draws(booking + man)
        spread, natural = run["gap.benefit"] + run["gap.bequest"], run["gap.natural"]
        evidence = f"Their means are {spread.mean():,.0f} and {natural.mean():,.0f} yuan."
        report(
            f"Zhang, Zheng and Yang: under {name}, the spread loss exceeds the natural gap.", evidence, spread > natural
        )
    reformed = draws('[economy.booking]\nfixed = 0.08\n[account.divisor]\nrule = "limit_age"\n' + man)["gap.total"]
    evidence = f"With a divisor to age 100 the mean gap is {reformed.mean():,.0f} yuan."
    report("Zhang, Zheng and Yang: under 8% booking, a new divisor cannot close the gap.", evidence, reformed > 0)


if __name__ == "__main__":
    wang_and_xue()
    zhang_and_wu()
    zhang_zheng_and_yang()
