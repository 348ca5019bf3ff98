"""The library installs with its data, and make prepares a sound environment or says why not."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs make")
EXAMPLE = """
import ccalib
from ccalib import course, datasets, plots
assert "target" in ccalib.__file__, ccalib.__file__
assert course.replicate("mmreg, SPSS").agrees.all() and len(plots.maps.coastlines())
for load in ("penguins", "linnerud", "nutrimouse", "stations", "heights_500mb"):
    getattr(datasets, load)()
bones = datasets.chicken_bones()
fit = ccalib.cca(bones, x=["skull_length", "skull_breadth"], y=["femur", "tibia"])
print(round(fit.correlations[1], 3))
"""


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_installs_outside_the_checkout_with_its_data(route, tmp_path):
    source, pip = tmp_path / "source", [sys.executable, "-m", "pip"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    shutil.copytree(ROOT / "ccalib", source / "ccalib")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    if route == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init"], ["add", "."], [*identity, "commit", "-m", "copy"]):
            run("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--target", tmp_path / "target", package)
    assert run(sys.executable, "-c", EXAMPLE, cwd=tmp_path / "target") == "0.631\n"


@pytest.fixture
def clone(tmp_path):
    (tmp_path / "scripts").mkdir()
    for file in ("Makefile", "pyproject.toml", "scripts/make_venv.py"):
        shutil.copy(ROOT / file, tmp_path / file)
    (tmp_path / "requirements.txt").write_text("")
    return tmp_path


def old_python(path):
    """This Python, claiming to be 3.9."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"#!{sys.executable}\nimport runpy, sys\nsys.version_info = (3, 9, 18)\n"
        "exec(sys.argv[2]) if sys.argv[1] == '-c' "
        "else runpy.run_path(sys.argv[1], None, '__main__')"
    )
    path.chmod(0o755)
    return path


def install(clone, python):
    command = ["make", "--no-print-directory", ".venv/installed", f"PYTHON={python}", "INSTALL=:"]
    return subprocess.run(command, cwd=clone, capture_output=True, text=True)


@needs_make
@pytest.mark.parametrize(
    ("python", "said"),
    [("old", "Python 3.11 or later, and this is 3.9"), ("absent", "There is no")],
)
def test_a_wrong_python_gets_one_line_and_leaves_nothing(clone, python, said):
    old_python(clone / "old")
    done = install(clone, clone / python)
    (line,) = (done.stdout + done.stderr).splitlines()
    assert done.returncode and said in line
    assert not (clone / ".venv").exists()


@needs_make
def test_a_spoilt_environment_is_replaced_and_a_sound_one_is_kept(clone):
    for name in ("python", "python3"):
        old_python(clone / ".venv/bin" / name)
    assert install(clone, sys.executable).returncode == 0
    asked = [clone / ".venv/bin/python", "-c", "import sys, pip; print(sys.version_info[:2])"]
    assert subprocess.check_output(asked, text=True).strip() == str(sys.version_info[:2])
    (clone / ".venv/mine").touch()
    (clone / ".venv/installed").unlink()
    assert install(clone, old_python(clone / "old")).returncode == 0
    assert (clone / ".venv/mine").exists()
