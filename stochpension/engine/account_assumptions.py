"""The inputs behind the accounts that are not keys of the study."""

from stochpension.china import law
from stochpension.language import Sentence, sentence
from stochpension.months import LIMIT_AGE, month_of
from stochpension.provenance import Assumption, Kind

LAW, ACCOUNTS = sentence("Law"), sentence("Accounts")


def account_assumptions(start_year: int, average_base: float) -> list[Assumption]:
    start = month_of(start_year)
    rate, divisors = law.parameter("account_rate"), law.parameter("divisors")
    rows: list[tuple[Sentence, Sentence, object, Kind, Sentence]] = [
        (
            LAW,
            sentence("Share of the base credited"),
            f"{rate.at(start):.0%}",
            "observed",
            sentence("State Council, {document}.", document=rate.document(start)),
        ),
        (
            LAW,
            sentence("Divisor"),
            sentence("By age at retirement"),
            "observed",
            sentence(
                "State Council, {document}. Values by month of age, from 2025, are inferred from pension awards.",
                document=divisors.document(start),
            ),
        ),
        (
            LAW,
            sentence("Retirement age"),
            sentence("By birth month"),
            "observed",
            sentence("NPC Standing Committee decision of 13 September 2024."),
        ),
        (
            ACCOUNTS,
            sentence("Average monthly contribution base"),
            sentence("{yuan:,.0f} yuan", yuan=average_base),
            "assumed",
            sentence(
                "The base really paid on in 2016 (3,605 yuan, Ministry of Human Resources), taken to have moved with "
                "urban non-private wages. Members keep their place against it and miss no month."
            ),
        ),
        (
            ACCOUNTS,
            sentence("Balances rebuilt from history"),
            sentence("From 1998"),
            "assumed",
            sentence(
                "The deposit rate stands in for provincial booking rates before 2016 and for the return before 2011. "
                "The return of 2017-2024 is rebuilt from the entrusted fund's. Where a study gives a balance and no "
                "funded balance, the two are taken as equal."
            ),
        ),
        (
            ACCOUNTS,
            sentence("Limit age"),
            LIMIT_AGE,
            "assumed",
            sentence("The table's last rate holds until this age. A ledger that lasts this long is never depleted."),
        ),
    ]
    return [Assumption(topic, label, "", value, kind, source) for topic, label, value, kind, source in rows]
