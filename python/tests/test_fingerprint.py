import pytest

from longshot._fingerprint import fingerprint

NOTEBOOK = """
import functools, numpy as np
rate, table, unused = 1.0, np.arange(3), 5
settings = {"k": 2}

def force(x, power=3):
    return [rate * value**power for value in x] + table[0] + settings["k"]

class Base:
    gain = 7

class Mine(Base):
    def __init__(self):
        self.inner = functools.partial(force, power=4)
        self.itself = self

    def step(self, x):
        return self.inner(x) * 0.5
"""


def hashed(cell):
    names = {"__name__": "__main__"}
    exec(compile(cell, "cell", "exec"), names)
    return fingerprint(names["Mine"]())


@pytest.mark.parametrize(
    ("old", "new"), [("1.0", "1.1"), ("arange", "ones"), (": 2", ": 3"), ("= 7", "= 8"), ("=4", "=5"), ("* 0.5", "/ 0.5"), ("0.5", "0.6")]
)
def test_a_change_to_anything_that_the_model_uses_shows(old, new):
    assert hashed(NOTEBOOK.replace(old, new)) != hashed(NOTEBOOK)


def test_a_comment_or_a_value_that_it_does_not_use_does_not():
    assert hashed("# moved down\n" + NOTEBOOK.replace(", 5\n", ", 6\n")) == hashed(NOTEBOOK)


KINDS = {
    "namespace": "import argparse; held = argparse.Namespace(capacity=6)",
    "simple namespace": "import types; held = types.SimpleNamespace(capacity=6)",
    "library object": "held = np.polynomial.Polynomial([1, 6])",
    "cached function": "held = functools.lru_cache(lambda x: 6 * x)",
    "vectorised function": "held = np.vectorize(lambda x: 6 * x)",
    "slots": "class Slotted:\n    __slots__ = ('k',)\nheld = Slotted(); held.k = 6",
    "deque": "import collections; held = collections.deque([6])",
    "default": "import collections; held = collections.defaultdict(lambda: 6)",
    "array of objects": "held = np.array([6, None])",
    "mask": "held = np.ma.masked_greater(np.arange(9), 6)",
    "range": "held = range(6)",
    "date": "import datetime; held = datetime.date(2000, 1, 6)",
    "bound method": "held = {'k': 6}.get",
    "ufunc": "held = {6: np.sin, 3: np.cos}[2 * (6 // 2)]",
    "attribute of a function": "def held(): pass\nheld.k = 6",
    "special method": "class Table:\n    def __getitem__(self, i): return 6\nheld = Table()",
    "environment": "import os; os.environ['LONGSHOT_TEST_CAPACITY'] = '6'\ndef held(): return os.getenv('LONGSHOT_TEST_CAPACITY')",
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_change_within_any_kind_of_value_shows(kind):
    cell = NOTEBOOK.replace("table[0]", "held") + KINDS[kind]
    changed = cell.replace("2 * (6 // 2)", "3") if kind == "ufunc" else cell.replace("6", "3")
    assert hashed(cell) == hashed(cell) != hashed(changed)


def test_a_value_that_cannot_be_compared_starts_afresh():
    cell = NOTEBOOK.replace("table[0]", "held") + "held = (k for k in range(6))"
    assert hashed(cell).incomparable == "generator"
    assert hashed(cell) != hashed(cell)
