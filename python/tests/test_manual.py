"""Follows the manual as a reader would, with a wheel that pip has built and installed, and with no Java on the PATH."""

import functools
import http.server
import os
import re
import shutil
import subprocess
import sysconfig
import threading
import venv
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from conftest import ROOT
from manual import NOTEBOOKS, PAGES, blocks
from walk import assert_right

import longshot

pytestmark = pytest.mark.manual

INTERVAL = re.compile(r"95% interval (\S+) to ([^\s)]+)")
ONNX_JOB = "longshot run ou-auto.yaml --set 'emulator={type: onnx, file: net.onnx, dt: 0.125}'"
SMALL_FLOW = "system.points=32 system.length=8pi event.thresholds=[1.9] estimator.budget=200"

# These take minutes, so they go through every stage at a small size, unless LONGSHOT_WHOLE is set.
SMALLER = {
    "ks-full": f"{SMALL_FLOW} emulator.tail_runs=4 estimator.weights.runs=400 estimator.weights.target=1.9 snapshots.runs=150 "
    "restorer.steps=30 restorer.tail_runs=100 gan.filters=4 gan.steps=20 gan.moment_steps=20",
    "flow": SMALL_FLOW,
    "double-well": "estimator.budget=3000",
    "outbreak": "estimator.budget=5000",
    "burgers-instanton": "estimator.range=[-12,-11] event.thresholds=[-12] estimator.budget=5000 estimator.direct=500",
    "kolmogorov": "system.points=16 system.horizon=60 event.thresholds=[0.15] estimator.window=[50,58] estimator.replicates=2 "
    "estimator.pilot=100 estimator.weights.target=0.15 estimator.weights.runs=200 estimator.weights.points=20 "
    "estimator.cloning.check_runs=200 snapshots.runs=100 snapshots.transient=40 restorer.steps=20 restorer.tail_runs=100 "
    "gan.filters=4 gan.steps=10 gan.moment_steps=10 keep.paths=10",
    "jobs": "estimator.particles=64 system.rounds=4",
}


@dataclass(frozen=True)
class Reader:
    """Someone in a folder, with a Python of their own that has NumPy and no Longshot."""

    folder: Path
    environment: dict

    def run(self, script, **variables):
        return subprocess.run(
            ["/bin/bash", "-euc", script], cwd=self.folder, env=self.environment | variables, capture_output=True, text=True, check=False
        )

    def output(self, script, **variables):
        done = self.run(script, **variables)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout


def developer(home):
    """One who has a JDK, Maven and a fresh clone."""
    venv.create(home / "python", symlinks=True)
    next((home / "python").glob("lib/*/site-packages")).joinpath("outer.pth").write_text(sysconfig.get_path("purelib"))
    shutil.copytree(ROOT, home / "clone", ignore=shutil.ignore_patterns(".git", "target", "runs", "*cache*"))
    kept = {name: value for name, value in os.environ.items() if not name.startswith("LONGSHOT") and name != "PYTHONPATH"}
    own = {"PATH": f"{home / 'python/bin'}:{kept['PATH']}", "PIP_NO_INDEX": "1", "XDG_CACHE_HOME": str(home / "cache")}
    reader = Reader(home / "clone", kept | own | {"MAVEN_OPTS": f"{kept.get('MAVEN_OPTS', '')} -Dmaven.javadoc.skip=true"})
    reader.output("git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm Sources")
    return reader


@pytest.fixture(scope="module")
def repository():
    """The address of a Maven repository on this machine, which has what the build has fetched."""

    class Files(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Files, directory=Path.home() / ".m2/repository")) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def builder(tmp_path_factory, repository):
    """One who has followed the page on installing."""
    home = tmp_path_factory.mktemp("builder")
    reader = developer(home)
    reader.output("mvn -q -N dependency:get -Dartifact=com.microsoft.onnxruntime:onnxruntime:1.29.0")
    reader = replace(reader, environment=reader.environment | {"LONGSHOT_PARTS": str(home / "parts")})
    assert "".join(follow(ROOT / "docs/install.md", reader, repository)).count(f"Longshot {longshot.__version__}\n") == 2
    return reader


@pytest.fixture
def user(builder, tmp_path):
    """One who has that wheel, no optional part and no Java."""
    (tmp_path / "bin").mkdir()
    for name, tool in {tool.name: tool for folder in ("/bin", "/usr/bin") for tool in Path(folder).iterdir()}.items():
        if not re.match("java|mvn", name):
            (tmp_path / "bin" / name).symlink_to(tool)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    kept = {name: value for name, value in builder.environment.items() if name != "JAVA_HOME"}
    return Reader(tmp_path, kept | {"PATH": f"{kept['PATH'].split(':')[0]}:{tmp_path / 'bin'}", "LONGSHOT_PARTS": str(tmp_path / "parts")})


def command(kind, code, repository):
    """What a reader does with a block. A whole configuration that has no name is checked."""
    if named := re.match(r"# (\S+\.(?:py|yaml))\n", code):
        return f"cat > {named[1]} <<'END'\n{code}END"
    if kind == "python":
        return f"python3 - <<'END'\n{code}END"
    if kind == "yaml" and re.search(r"(?m)^(system|inputs|blackbox):", code) and re.search(r"(?m)^event:", code):
        return f"cat <<'END' | longshot check -\n{code}END"
    if kind != "sh":
        return None
    # The tests are what is running, and PyTorch on the CPU stands in for a GPU.
    code = re.sub(r"(?m)^mvn verify.*", "", code).replace("cuda", "pytorch")
    code = re.sub(r"(?m)^longshot add (?!.*--from).*", rf"\g<0> --from {repository}", code)
    for name, settings in () if "LONGSHOT_WHOLE" in os.environ else SMALLER.items():
        options = "".join(f" '--set={setting}'" for setting in settings.split())
        code = re.sub(rf"(run|train) \S*{name}\.yaml", rf"\g<0>{options}", code)
    # A list of commands that fails before its end would not stop the script.
    return code.replace(" && ", "\n")


def follow(page, reader, repository):
    """Each block's output, if the page shows any, must have the same verdict and an interval that overlaps."""
    script, shown = [], {}
    for kind, code in blocks(page):
        if kind == "text":
            shown[len(script) - 1] = code
        elif step := command(kind, code, repository):
            script.append(step)
    printed = reader.output("\necho '<next>'\n".join(script)).split("<next>\n")
    for index, code in shown.items():
        assert code.splitlines()[1] in printed[index]
        for (lower, upper), (least, most) in zip(INTERVAL.findall(code), INTERVAL.findall(printed[index]), strict=True):
            # Two independent 95% intervals miss each other about once in 200.
            assert float(least) < float(upper) and float(lower) < float(most), printed[index]
    return printed


def test_the_readme(tmp_path, repository):
    follow(PAGES[0], developer(tmp_path), repository)
    assert longshot.load("clone/runs/ks-full").complete
    # The truth is from the model's transition matrix on a fine grid.
    assert_right(longshot.load("clone/runs/well").estimates[0], 1.260e-5)


def test_the_page_on_java(builder, repository):
    assert "reliable" in follow(ROOT / "docs/java.md", builder, repository)[-1]


OTHERS = [page for page in PAGES[1:] if page.name not in ("install.md", "java.md") and any(command(*block, "") for block in blocks(page))]


@pytest.mark.parametrize("page", OTHERS, ids=lambda page: page.name)
def test_a_page(page, user, repository):
    assert "".join(follow(page, user, repository)).strip() or Path("result.schema.json").stat().st_size


# The first is from 1.5 million plain runs, the second is NREL/GANISP's, and the third is by quadrature.
TRUTHS = {"costly-simulators": ("summer", 1.19e-3), "gpu-training": ("flow", 9.68e-4), "designing-experiments": ("beam", 5.643e-5)}


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda notebook: notebook.stem)
def test_a_notebook(notebook, user):
    run = f"import nbclient, nbformat; nbclient.execute(nbformat.read('{notebook}', as_version=4), timeout=600)"
    user.output(f'python3 -c "{run}"')
    folder, truth = TRUTHS[notebook.stem]
    estimate = longshot.load(f"runs/{folder}").estimates[0]
    lower, upper = estimate.interval
    # Twice a 95% interval, on the logarithm: a false alarm in about 1 of 1,000 seeds.
    assert estimate.reliable and lower**2 / estimate.probability < truth < upper**2 / estimate.probability


def test_a_missing_part_is_named(user):
    user.output("longshot init --example ou-auto; longshot init --example ks-full; echo > net.onnx")
    for line, part in [
        ("longshot run ou-auto.yaml --spark local", "spark"),
        ("LONGSHOT_BACKEND=pytorch longshot run ks-full.yaml", "pytorch"),
        (ONNX_JOB, "onnx"),
    ]:
        done = user.run(line)
        assert done.returncode and f"'longshot add {part}'" in done.stderr, done.stderr


def test_a_part_is_added_whole_or_not_at_all(user, repository):
    done = user.run("mkdir files; ln -s . files/circle; echo half > files/onnxruntime-1.29.0.jar; longshot add onnx --from files")
    assert done.returncode and "is not the file that this Longshot was built with" in done.stderr
    assert not list(Path("parts").iterdir())
    user.output(f"longshot add onnx --from {repository}; longshot init --example ou-auto; echo text > net.onnx")
    assert "ONNX Runtime 1.29.0 can run" in user.run(ONNX_JOB).stderr


def test_another_engine_can_be_named_and_another_version_is_told(user):
    Path("own").write_text("#!/bin/bash\necho mine\n")
    Path("own").chmod(0o755)
    assert user.output("longshot --version", LONGSHOT="./own") == "mine\n"
    program = "import longshot; longshot._engine.VERSION = '9.9'; longshot.run('ou-auto.yaml')"
    done = user.run(f'longshot init --example ou-auto; python3 -c "{program}"')
    assert f"this engine is Longshot {longshot.__version__}, but the Python package is 9.9" in done.stderr


def test_the_c_locale_and_a_processor_without_fma(user):
    user.output("longshot init --example l96-auto")
    user.output("longshot run l96-auto.yaml --out café", LC_ALL="C", LONGSHOT_JAVA_OPTS="-XX:-UseFMA")
    # The truth is NREL/GANISP's.
    assert_right(longshot.load("café").estimates[0], 2.1e-5)


def test_a_large_job_that_was_started_as_a_small_one_gives_the_same_bits(user):
    user.output("longshot init --example ou-auto; longshot run ou-auto.yaml --set estimator.budget=3000000 --out file")
    user.output("cat ou-auto.yaml | longshot run - --set estimator.budget=3000000 --out pipe")
    assert Path("file/replicates.csv").read_bytes() == Path("pipe/replicates.csv").read_bytes()


def test_the_package_installs_alone_with_its_types(tmp_path):
    reader = developer(tmp_path)
    reader.output("python3 -m pip install ./python --config-settings engine=none")
    found = Path(reader.output("python3 -c 'import longshot; print(longshot.__file__)'").strip())
    assert found.is_relative_to(tmp_path / "python") and found.with_name("py.typed").is_file() and not found.with_name("engine").exists()
