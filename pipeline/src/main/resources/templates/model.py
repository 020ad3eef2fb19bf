"""A simulator for Longshot: a particle in a double well. Change the constants and the first three functions."""
import math
import random
import sys

DIMENSION, STEPS, DT, STOCHASTIC = 1, 100, 0.05, 1


def start(rng):
    return [-1.0]


def step(x, n, rng):
    return [x[0] + DT * (x[0] - x[0] ** 3) + 0.25 * math.sqrt(DT) * rng.gauss(0, 1)]


def observe(x):
    return x[0]


def answer(verb, settings, words):
    if verb == "observe":
        return [observe([float(word) for word in words])]
    rng = random.Random(int(words[0]))
    if verb == "start":
        x = start(rng)
    else:
        x = [float(word) for word in words[1:]]
        for n in range(int(settings[0]), int(settings[1])):
            x = step(x, n, rng)
    return [observe(x), *x]


sys.stdin.readline()  # hello
print(f"ready 1 state=array dimension={DIMENSION} steps={STEPS} dt={DT} stochastic={STOCHASTIC}", flush=True)
for request in sys.stdin:
    verb, count, *settings = request.split()
    for _ in range(int(count)):
        print(*answer(verb, settings, sys.stdin.readline().split()))
    sys.stdout.flush()
