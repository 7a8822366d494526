"""The papers by key. To add one, write a module with a `reproduce` and list it here."""

from collections.abc import Callable

from stochpension.papers import deng2018, statute, wang2011, zhang2003, zhang2021
from stochpension.papers.results import Paper
from stochpension.readers.mortality import MortalityFile

PAPERS: dict[str, Callable[[MortalityFile | None], Paper]] = {
    "statute": statute.reproduce,
    "zhang2003": zhang2003.reproduce,
    "wang2011": wang2011.reproduce,
    "deng2018": deng2018.reproduce,
    "zhang2021": zhang2021.reproduce,
}
