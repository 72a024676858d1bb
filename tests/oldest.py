"""Print pip constraints that hold each dependency at its lower bound."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())[
        "project"
    ]
    for requirement in [*project["dependencies"], *project["optional-dependencies"]["dask"]]:
        name, bound = requirement.split(">=")
        print(f"{name.partition('[')[0]}=={bound}")
    print("scikit-learn<1.8")  # for the esda that goes with these, against which some tests compare
