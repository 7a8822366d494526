"""The validated, immutable description of a run, and its TOML form."""

from stochpension.study.files import dump_study, load_study, parse_study
from stochpension.study.schema import Study

__all__ = ["Study", "dump_study", "load_study", "parse_study"]
