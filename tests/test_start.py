"""The pins and the documents agree on which Pythons the book allows."""

import re
import runpy
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[1]
LOWEST = runpy.run_path(str(ROOT / "scripts/make_venv.py"))["LOWEST"]
ALLOWED = ["{}.{}.0".format(*LOWEST), "3.12.0", "3.13.0", "3.14.0"]


def pins(file):
    return re.findall(r"^([\w.-]+)==(\S+)", (ROOT / file).read_text("utf-8"), re.MULTILINE)


def excluded(requires_python):
    return [version for version in ALLOWED if version not in SpecifierSet(requires_python or "")]


def test_the_lowest_python_is_the_same_everywhere():
    lowest = "{}.{}".format(*LOWEST)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == f">={lowest}"
    assert f"Python {lowest} to {ALLOWED[-1][:-2]}" in (ROOT / "README.md").read_text("utf-8")


def test_no_installed_pin_excludes_a_python_that_the_readme_allows():
    files = ["requirements.txt", "requirements-dev.txt", "homework/requirements.txt"]
    faults, seen = {}, 0
    for name, version in (pin for file in files for pin in pins(file)):
        for found in metadata.distributions(name=name):
            if found.version == version:
                seen += 1
                faults[name] = excluded(found.metadata.get("Requires-Python"))
    if seen < len(pins(files[0])):
        pytest.skip("needs the pins of requirements.txt installed")
    assert {name: versions for name, versions in faults.items() if versions} == {}
    assert excluded(">=3.11.5") == ["3.11.0"]
