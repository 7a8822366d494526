"""The public `Results`: a run's numbers, with the ways to show and save them."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from stochpension.errors import InputError
from stochpension.report.account_tables import headline_table
from stochpension.report.answers import answers
from stochpension.report.figures import charts_in, standalone
from stochpension.report.save import save_results
from stochpension.report.sections import build_sections
from stochpension.report.voice import Voice
from stochpension.results import summary as numbers


class Results(numbers.Results):
    """What `run` and `load_results` give."""

    @property
    def assumptions(self) -> pd.DataFrame:
        """A row for each input: its study key, value, source and kind (observed, fitted, assumed or given)."""
        say = Voice()
        rows = [
            {
                "topic": say.stored(row["topic"]),
                "input": say.stored(row["label"]),
                "key": row["key"],
                "value": say.stored(value) if isinstance(value := row["value"], dict) and "text" in value else value,
                "kind": row["kind"],
                "source": say.stored(row["source"]),
            }
            for row in self.summary["assumptions"]
        ]
        return pd.DataFrame(rows).set_index(["topic", "input"])

    @property
    def charts(self) -> dict[str, str]:
        """The title of each of the report's charts, by the key that `plot` takes."""
        return {key: chart.title for key, chart in charts_in(build_sections(self, Voice())).items()}

    def plot(self, key: str, lang: str = "en") -> Figure:
        """One of the report's charts. It shows in Jupyter, and `savefig` writes it as SVG or PNG."""
        charts = charts_in(build_sections(self, Voice(lang)))
        if key not in charts:
            raise InputError(f"these results have no chart '{key}'. Choose from: {', '.join(charts)}.")
        return standalone(charts[key])

    def save(self, folder: str | Path, lang: str = "en") -> None:
        """Write the report, and the files that `load_results` reads."""
        save_results(self, Path(folder).expanduser(), Voice(lang))

    def __repr__(self) -> str:
        summary = self.summary
        parts = [f"{len(summary['members'])} member{'s' * (len(summary['members']) != 1)}"]
        parts += [part for part in ("membership", "pool", "valuations", "checks") if summary[part]]
        return f"<Results of {summary['scenarios']:,} scenarios, seed {summary['seed']}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        say = Voice()
        table = headline_table(self.summary, say)
        rows = "".join(f"<tr>{_tagged('td', row)}</tr>" for row in table.rows)
        return (
            f"<div><ul>{_tagged('li', answers(self.summary, say))}</ul><table>{_tagged('caption', [table.title])}"
            f"<thead><tr>{_tagged('th', table.header)}</tr></thead><tbody>{rows}</tbody></table>"
            f"{_tagged('p', [table.note])}</div>"
        )


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts).replace("\n", "<br>")
