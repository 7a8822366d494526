"""The report as one self-contained HTML file."""

from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from stochpension.report.account_tables import Summary
from stochpension.report.document import Section
from stochpension.report.drawing import as_svg
from stochpension.report.voice import Voice


def render_page(sections: Sequence[Section], say: Voice, title: str, subtitle: str, footer: str = "") -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"svg": as_svg, "kind": lambda block: type(block).__name__}
    page = environment.get_template("report.html")
    return page.render(sections=sections, language=say.language, title=title, subtitle=subtitle, footer=footer)


def render_report(sections: Sequence[Section], summary: Summary, say: Voice) -> str:
    subtitle = say(
        "Valued on 1 January {start_year}. {scenarios:,} scenarios, seed {seed}. A band holds the middle "
        "{level:.0%} of them.",
        level=summary["interval"]["level"],
        **summary,
    )
    footer = say("Made with stochpension {version}. The study.toml beside this file repeats the run.", **summary)
    return render_page(sections, say, say("China's public pensions: a risk report"), subtitle, footer)
