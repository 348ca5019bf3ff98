"""The package as a whole: what it imports and documents."""

import ast
import importlib
import importlib.util
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = ["ccalib", "ccalib.datasets", "ccalib.plots", "ccalib.symbolic", "ccalib.course"]
PUBLIC = {
    f"{module.__name__}.{name}": member
    for module in map(importlib.import_module, MODULES)
    for name in module.__all__
    if callable(member := getattr(module, name))
}
PUBLIC |= {
    f"{owner}.{name}": getattr(cls, name)
    for owner, cls in PUBLIC.items()
    if inspect.isclass(cls)
    for name, member in vars(cls).items()
    if not name.startswith("_")
    and (inspect.isroutine(member) or isinstance(member, property))
    and ":meta private:" not in (inspect.getdoc(getattr(cls, name)) or "")
}


def test_importing_loads_neither_matplotlib_nor_sympy():
    command = [sys.executable, "-c", "import ccalib, sys; print(*sys.modules)"]
    loaded = subprocess.check_output(command, text=True).split()
    assert {"matplotlib", "sympy", "xarray", "dask", "pooch"}.isdisjoint(loaded)


def test_the_core_knows_nothing_of_labels_plots_or_the_layers_above():
    for path in (ROOT / "ccalib" / "core").glob("*.py"):
        assert not re.search(r"import (pandas|matplotlib)|from \.\.", path.read_text("utf-8")), path


LAYERS = ["textbook", "core", "errors", "inputs", "readers", "fit", "inference"]
LAYERS += ["datasets", "plots", "symbolic", "course"]


def imports():
    """For each module, the library's modules that it imports, inside functions too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "ccalib").rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {a.name for a in node.names if a.name.startswith("ccalib")}
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                if base.startswith("ccalib"):
                    parts = (f"{base}.{alias.name}" for alias in node.names)
                    graph[module] |= {part if part in paths else base for part in parts}
    graph["ccalib.fit.result"].discard("ccalib.plots")  # fit.plot() loads it when called
    return graph


def test_a_folder_imports_only_from_those_before_it():
    for module, used in imports().items():
        if module not in ("ccalib", "ccalib.moved"):
            allowed = LAYERS[: LAYERS.index(module.split(".")[1]) + 1]
            for name in used:
                assert f"{name}.".split(".")[1] in allowed, f"{module} imports {name}"


def test_no_imports_form_a_circle():
    graph = imports()
    assert "ccalib.fit.report" in graph["ccalib.fit.result"]
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_and_a_link_to_its_chapter(name):
    text = inspect.getdoc(PUBLIC[name]) or ""
    assert ">>>" in text
    assert (ROOT / (re.search(r":doc:`/(.*?)`", text)[1] + ".md")).exists()
