"""The table of the provinces."""

import math

from stochpension.pool.summary import Province, Provinces
from stochpension.report.document import Table
from stochpension.report.sections.pool.tables import runs_out
from stochpension.report.voice import Voice


def provinces_table(provinces: Provinces, first_year: int, say: Voice) -> Table:
    def median_alone(item: tuple[str, Province]) -> float:
        year = item[1].alone.depletion_year
        return year.median if year else math.inf

    ordered = sorted(provinces.by_province.items(), key=median_alone)
    rows = [
        [
            province.name_zh if say.language == "zh" else name,
            *(runs_out(regime, say) for regime in (province.alone, province.levy)),
            *(
                say.centre(regime.transfer, say.signed(say.large))
                for regime in (province.levy, province.in_force or province.pooled)
            ),
        ]
        for name, province in ordered
    ]
    header = [
        say("Province"),
        say("Runs out alone"),
        say("Runs out under the levy"),
        say("Receives from the levy"),
        say("Receives under today's rule") if ordered[0][1].in_force else say("Receives if pooled"),
    ]
    note = say(
        "Transfers are net, in billions of nominal yuan in {year}, and sum to zero. Pooled, all run out together: "
        "{pooled}. Each province is calibrated to its share of the published accounts of 2024. Assumed: the subsidy "
        "follows retirees, wages and mortality move as the nation's, and each cohort keeps its share of the urban "
        "population in the 2020 census. Read the dates as a ranking, not as forecasts.",
        year=first_year,
        pooled=runs_out(ordered[0][1].pooled, say).replace("\n", say(", ")),
    )
    return Table(say("The provinces"), header, rows, note)
