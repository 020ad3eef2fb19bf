"""Builds the wheel: the Python package, the engine, and a trimmed Java runtime. It is a backend in the sense of PEP 517.

The engine needs the checkout's sources, a JDK and Maven. Where there are no sources, or with the setting engine=none, the wheel holds the
package alone.
"""

import base64
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

PYTHON = Path(__file__).resolve().parents[1]
ROOT = PYTHON.parent
PACKAGE = PYTHON / "src" / "longshot"
VERSION = (PACKAGE / "_version.py").read_text().split('VERSION = "')[1].split('"')[0]
INFO = f"longshot-{VERSION}.dist-info"

# A user's own model in Java may need any standard module.
MODULES = "java.se,jdk.incubator.vector,jdk.unsupported,jdk.management,jdk.crypto.ec,jdk.security.auth,jdk.zipfs,jdk.net"

# The native libraries in the jars need this minor version of glibc 2.
LEAST_GLIBC = 28

METADATA = f"""Metadata-Version: 2.1
Name: longshot
Version: {VERSION}
Summary: How likely a rare, extreme event is, at a fraction of Monte Carlo's cost
Requires-Python: >=3.10
Requires-Dist: numpy>=1.22
Description-Content-Type: text/markdown

"""

# It finds the engine without importing the package, which would take a tenth of a second.
COMMAND = """#!python
import importlib.util, os, sys

own = os.path.join(importlib.util.find_spec("longshot").submodule_search_locations[0], "engine", "longshot")
named = os.path.expanduser(os.environ.get("LONGSHOT", ""))
named = os.path.join(named, "longshot") if os.path.isdir(named) else named
launcher = named if os.path.isfile(named) and not os.path.samefile(named, sys.argv[0]) else own
os.execv(launcher, [launcher, *sys.argv[1:]])
"""

Files = dict[str, Path | str]
"""By their names in the wheel, files or texts."""


def build_wheel(wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None) -> str:
    files: Files = {f"longshot/{file.name}": file for file in PACKAGE.iterdir() if file.suffix in (".py", ".typed")}
    if (config_settings or {}).get("engine") == "none" or not (ROOT / "pom.xml").is_file():
        return _write(wheel_directory, files, "any")
    with tempfile.TemporaryDirectory() as scratch:
        jdk = _jdk()
        engine = _engine(jdk, Path(scratch) / "sources") | _runtime(jdk, Path(scratch) / "runtime")
        files |= {f"longshot/engine/{name}": file for name, file in engine.items()} | {f"longshot-{VERSION}.data/scripts/longshot": COMMAND}
        return _write(wheel_directory, files, _platform(Path(scratch) / "runtime"))


def build_editable(wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None) -> str:
    return _write(wheel_directory, {"longshot.pth": f"{PACKAGE.parent}\n"}, "any")


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    name = f"longshot-{VERSION}"
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        _copy_sources(Path(scratch, name))
        Path(scratch, name, "PKG-INFO").write_text(METADATA)
        archive.add(Path(scratch, name), name)
    return f"{name}.tar.gz"


def _copy_sources(copy: Path) -> None:
    """The build is made in a copy, so that jobs which run from the checkout keep their jars."""
    copy.mkdir()
    for name in ("pom.xml", "pyproject.toml", "longshot"):
        shutil.copy2(ROOT / name, copy)
    for name in (".mvn", "dynamics", "sampling", "datasets", "models", "pipeline", "benchmarks", "python", "training-configs"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("target", "test", "tests", "__pycache__", ".*cache"))


def _jdk() -> Path:
    compiler = shutil.which("javac", path=os.path.join(os.environ["JAVA_HOME"], "bin") if os.environ.get("JAVA_HOME") else None)
    if not compiler or not shutil.which("mvn"):
        sys.exit(
            "error: building Longshot from its sources needs a JDK, 17 or newer, and Maven. Put javac and mvn on the PATH, "
            "or install a wheel that was built on another machine"
        )
    return Path(compiler).resolve().parents[1]


def _engine(jdk: Path, sources: Path) -> Files:
    _copy_sources(sources)
    options = "--batch-mode --quiet -Dmaven.test.skip=true -Dassembly.skipAssembly=true -Pspark,torch --projects pipeline/spark --also-make"
    subprocess.run(["mvn", *options.split(), "package"], cwd=sources, env={**os.environ, "JAVA_HOME": str(jdk)}, check=True)
    app, spark, torch = sources / "pipeline/target", sources / "pipeline/spark/target", sources / "models/torch/target"
    processor = _artifacts(torch, torch / "torch")
    # The build for GPUs is too large to fetch for its checksum.
    gpu = re.sub(r"(?m)^\w+( .*/pytorch-[^/]*-(linux|windows)-x86_64)\.jar$", r"\1-gpu.jar", processor)
    return {
        # A PATH that holds only a Python environment has no bash.
        "longshot": (sources / "longshot").read_text().replace("/usr/bin/env bash", "/bin/bash", 1),
        "version": f"{VERSION}\n",
        "jvm.options": sources / "pipeline/jvm.options",
        "longshot.jar": app / "longshot.jar",
        **{f"lib/{jar.name}": jar for jar in (app / "lib").iterdir()},
        **{f"parts/spark/{file.name}": file for file in (spark / "home").iterdir() if file.is_file()},
        "parts/spark/artifacts.txt": _artifacts(spark, spark / "home/jars"),
        **{f"parts/{part}/longshot-torch.jar": torch / "torch/longshot-torch.jar" for part in ("pytorch", "cuda")},
        "parts/pytorch/artifacts.txt": processor,
        "parts/cuda/artifacts.txt": gpu,
    }


def _artifacts(target: Path, jars: Path) -> str:
    """A line for each of a part's jars, with its checksum and its path in a repository."""
    paths = [Path(entry) for entry in (target / "artifacts.txt").read_text().strip().split(os.pathsep)]
    return "".join(f"{hashlib.sha256((jars / path.name).read_bytes()).hexdigest()} {path.as_posix()}\n" for path in paths)


def _runtime(jdk: Path, folder: Path) -> Files:
    options = ["--add-modules", MODULES, "--strip-java-debug-attributes", "--no-header-files", "--no-man-pages", "--output", str(folder)]
    subprocess.run([str(jdk / "bin" / "jlink"), *options], check=True)
    return {f"runtime/{file.relative_to(folder).as_posix()}": file for file in folder.rglob("*") if file.is_file()}


def _platform(runtime: Path) -> str:
    """On Linux the tag names the oldest glibc that the runtime can use, so that pip refuses an older one."""
    if sys.platform != "linux":
        return re.sub(r"[-.]", "_", sysconfig.get_platform())
    binaries = [*runtime.rglob("*.so"), *(runtime / "bin").iterdir()]
    needed = [int(minor) for file in binaries for minor in re.findall(rb"GLIBC_2\.(\d+)", file.read_bytes())]
    return f"manylinux_2_{max(LEAST_GLIBC, *needed)}_{platform.machine()}"


def _write(folder: str, files: Files, system: str) -> str:
    name = f"longshot-{VERSION}-py3-none-{system}.whl"
    files[f"{INFO}/METADATA"] = METADATA + (PYTHON / "README.md").read_text(encoding="utf-8")
    pure = "true" if system == "any" else "false"
    files[f"{INFO}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: longshot\nRoot-Is-Purelib: {pure}\nTag: py3-none-{system}\n"
    record = []
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        for path, source in sorted(files.items()):
            content = source.encode() if isinstance(source, str) else source.read_bytes()
            runs = content.startswith(b"#!") if isinstance(source, str) else os.access(source, os.X_OK)
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if runs else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
            record.append(
                f"{path},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b'=').decode()},{len(content)}\n"
            )
        wheel.writestr(f"{INFO}/RECORD", "".join(record) + f"{INFO}/RECORD,,\n")
    return name
