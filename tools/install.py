"""Install the library's dependencies, and those of some extras and groups, but not the library.

python tools/install.py [--oldest] [--alone] NAME...
"""

import argparse
import subprocess
import sys
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"


def requirements_of(project, extra):
    for each in project["optional-dependencies"][extra]:
        name, _, inner = each.removesuffix("]").partition("[")
        yield from requirements_of(project, inner) if name == project["name"] else [each]


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n\n")[0])
    parser.add_argument("names", nargs="*", help="extras and dependency groups")
    parser.add_argument("--oldest", action="store_true", help="take the least allowed versions")
    parser.add_argument("--alone", action="store_true", help="leave out the library's own")
    options = parser.parse_args()
    settings = tomllib.loads(PYPROJECT.read_text())
    project, words = settings["project"], []
    needed = [] if options.alone else [*project["dependencies"]]
    for name in options.names:
        if name in settings["dependency-groups"]:
            words += ["--group", f"{PYPROJECT}:{name}"]
        else:
            needed += requirements_of(project, name)
    words += [each.replace(">=", "==") if options.oldest else each for each in sorted({*needed})]
    print("Installing packages:", *options.names, flush=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Groups came with that version.
    sys.exit(subprocess.call([*pip, "pip>=25.1"]) or subprocess.call([*pip, *words]))


if __name__ == "__main__":
    main()
