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
