import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Maven names the classes that it has just compiled. By hand, the checkout's launcher builds what it needs.
os.environ.setdefault("LONGSHOT", str(ROOT / "longshot"))
os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT / "python" / "src"), str(Path(__file__).parent)])
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


@pytest.fixture(autouse=True)
def in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
