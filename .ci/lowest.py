"""Print the product's requirements, each pinned to the lowest version that it allows."""

import tomllib
from pathlib import Path

for requirement in tomllib.loads(Path("pyproject.toml").read_text())["project"]["dependencies"]:
    print(requirement.split(",")[0].replace(">=", "=="))
