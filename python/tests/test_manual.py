"""Runs every command and program of the README and the tutorial, as a reader would, with the package installed by pip."""

import os
import re
import shutil
import subprocess
import sysconfig
import venv
from pathlib import Path

import pytest
from conftest import ROOT
from walk import assert_right

import longshot

pytestmark = pytest.mark.long

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
INTERVAL = re.compile(r"95% interval (\S+) to ([^\s)]+)")

# The whole pipeline takes minutes, so it goes through every stage at a small size, unless LONGSHOT_WHOLE is set.
SMALLER = (
    "system.points=32 system.length=8pi event.thresholds=[1.9] estimator.budget=200 emulator.tail_runs=4 "
    "estimator.weights.runs=400 estimator.weights.target=1.9 "
    "snapshots.runs=150 restorer.steps=30 restorer.tail_runs=100 gan.filters=4 gan.steps=20 gan.moment_steps=20"
)


@pytest.fixture
def shell(tmp_path):
    """Runs a script in a copy of the checkout's files, with a Python of its own that has NumPy and no Longshot."""
    venv.create(tmp_path / "python", symlinks=True)
    next((tmp_path / "python").glob("lib/*/site-packages")).joinpath("outer.pth").write_text(sysconfig.get_path("purelib"))
    home = tmp_path / "checkout"
    for part in ("python", "training-configs"):
        shutil.copytree(ROOT / part, home / part, ignore=shutil.ignore_patterns("tests", "build", "*.egg-info", ".*", "__pycache__"))
    (home / "longshot").symlink_to(os.environ["LONGSHOT"])
    environment = {name: value for name, value in os.environ.items() if name not in ("LONGSHOT", "PYTHONPATH")}
    environment["PATH"] = f"{tmp_path / 'python' / 'bin'}{os.pathsep}{environment['PATH']}"
    # pip reads this 0 as "no isolation". It then builds with the setuptools at hand, and needs no network.
    environment |= {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}

    def run(script):
        done = subprocess.run(["bash", "-euc", script], cwd=home, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def follow(page, shell):
    """Each block's output, if the page shows any, must have the same verdict and an interval that overlaps."""
    script, shown = [], {}
    for kind, text in BLOCK.findall((ROOT / page).read_text()):
        named = re.match(r"# (\S+\.(?:py|yaml))\n", text)
        if kind == "text":
            shown[len(script) - 1] = text
        elif named or kind == "python":
            script.append(f"{'cat > ' + named[1] if named else 'python3 -'} <<'END'\n{text}END")
        else:
            assert kind == "sh", f"{page} has a block that is not run:\n{text}"
            # That is the command which runs the tests.
            text = re.sub(r"(?m)^mvn verify.*", "", text)
            smaller = "" if "LONGSHOT_WHOLE" in os.environ else "".join(f" '--set={setting}'" for setting in SMALLER.split())
            script.append(text.replace("ks-full.yaml", "ks-full.yaml" + smaller))
    printed = shell("\necho '<next>'\n".join(script)).split("<next>\n")
    for index, text in shown.items():
        assert text.splitlines()[1] in printed[index]
        for (lower, upper), (least, most) in zip(INTERVAL.findall(text), INTERVAL.findall(printed[index]), strict=True):
            # Two independent 95% intervals miss each other about once in 200.
            assert float(least) < float(upper) and float(lower) < float(most), printed[index]
    return printed


def test_the_readme(shell):
    follow("README.md", shell)
    assert longshot.load("checkout/runs/ks-full").complete
    for name in ("well", "typed-well"):
        # The truth is from the model's transition matrix on a fine grid.
        assert_right(longshot.load(f"checkout/runs/{name}").estimates[0], 1.260e-5)


def test_the_tutorial(shell):
    follow("docs/tutorial.md", shell)
    assert Path("checkout/runs/ship/figures/tail.pdf").is_file()
    assert longshot.load("checkout/runs/mine").reliable.all()


@pytest.mark.parametrize(
    "commands",
    [
        "python3 -m pip wheel --no-deps ./python && python3 -m pip install longshot-*.whl",
        "git init -q && git add python && git -c user.name=test -c user.email=test@localhost commit -qm Package"
        ' && python3 -m pip install "git+file://$PWD#subdirectory=python"',
    ],
    ids=["wheel", "git"],
)
def test_the_package_installs_with_its_types(shell, commands):
    found = Path(shell(f"({commands}) >&2; python3 -c 'import longshot; print(longshot.__file__)'").strip())
    assert found.is_relative_to(Path("python").resolve()) and found.with_name("py.typed").is_file()
