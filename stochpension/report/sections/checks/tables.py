"""Tables of backtests and diagnostics."""

from collections.abc import Mapping

from stochpension.checks.summary import ComparedBacktest, EconomyFit
from stochpension.economy.backtest import SeriesBacktest
from stochpension.economy.resolve import NAMES
from stochpension.numerics.scores import Score
from stochpension.report.document import Table
from stochpension.report.voice import Voice


def backtest_table(backtests: Mapping[str, ComparedBacktest], say: Voice, measure: str = "life_expectancy") -> Table:
    """`backtests` is by the reader's name for each population."""
    titles = {
        "life_expectancy": say("Backtests: life expectancy at 60, in years"),
        "annuity": say("Backtests: a life annuity at 60 and 3%"),
        "log_death_rate": say("Backtests: log death rates at 60, 70, 80 and 90"),
    }
    rows = [
        [name, *_scores(getattr(result, measure), say), *_scores(getattr(result.plain_lee_carter, measure), say)[1:3]]
        for name, result in backtests.items()
    ]
    note = say(
        "Forecasts up to 20 years ahead, from every year with at least 20 fitted before it. CRPS is the mean error of "
        "the whole forecast distribution; lower is better. Bias is the median less the outcome. Outcomes overlap, so "
        "they are far from independent."
    )
    if failed := sum(len(result.failed_origins) for result in backtests.values()):
        note = say.paragraph(note, say("{count} origins could not be fitted and are left out.", count=failed))
    return Table(
        titles[measure],
        ["", *_score_header(say), say("Plain Lee-Carter: inside"), say("Plain Lee-Carter: CRPS")],
        rows,
        note,
    )


def economy_backtest_table(backtests: Mapping[str, SeriesBacktest], say: Voice) -> Table:
    note = say(
        "In percentage points. These forecasts centre on the past mean, and their bias shows how good a guide it is. "
        "That is why the model's long-run rates are assumptions, which no backtest can check."
    )
    rows = _series_rows({say.stored(NAMES[name]): each for name, each in backtests.items()}, say)
    return Table(say("Backtests: prices and wages"), ["", *_score_header(say)], rows, note)


def wage_backtest_table(backtests: Mapping[str, SeriesBacktest], say: Voice) -> Table:
    names = {"moving_mean": say("Moving mean"), "one_mean": say("One mean")}
    note = say("In percentage points. Both head for today's assumed long-run rate, which was not known at the time.")
    rows = _series_rows({names[name]: each for name, each in backtests.items()}, say)
    return Table(say("Backtests: models of China's real wage growth"), ["", *_score_header(say)], rows, note)


def _series_rows(backtests: Mapping[str, SeriesBacktest], say: Voice) -> list[list[str]]:
    measures = {"rate": say("each year"), "mean_rate": say("mean since the origin")}
    return [
        [say("{whole}: {part}", whole=name, part=label), *_scores(getattr(result, measure), say, scale=100)]
        for name, result in backtests.items()
        for measure, label in measures.items()
    ]


def economy_fit_table(fits: Mapping[str, EconomyFit], say: Voice) -> Table:
    rows = [
        [
            say.stored(NAMES[name]),
            fit.years,
            ", ".join(f"{lag:.2f}" for lag in fit.ar),
            *(f"{rate:.2%}" for rate in (fit.sd, fit.historical_mean)),
            *(f"{p:.2f}" for p in (fit.ljung_box_p, fit.jarque_bera_p)),
        ]
        for name, fit in fits.items()
    ]
    header = [
        "",
        say("Years"),
        say("Lag coefficients"),
        say("Innovation sd"),
        say("Past mean"),
        say("Ljung-Box p"),
        say("Jarque-Bera p"),
    ]
    note = say(
        "A p-value under 0.05 speaks against uncorrelated, or normal, residuals. With so few years the tests are weak."
    )
    return Table(say("The economic fits"), header, rows, note)


def _score_header(say: Voice) -> list[str]:
    return [say("Outcomes"), say("Inside the 90% band"), say("CRPS"), say("Bias")]


def _scores(scores: Score, say: Voice, scale: float = 1) -> list[str]:
    if scores.coverage_90 is None or scores.crps is None or scores.bias is None:
        return ["0", "–", "–", "–"]
    return [
        f"{scores.outcomes:,}",
        say.percent(scores.coverage_90, 0.01),
        f"{scale * scores.crps:.2f}",
        f"{scale * scores.bias:+.2f}",
    ]
