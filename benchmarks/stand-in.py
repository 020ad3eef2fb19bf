"""A stand-in for a costly simulator. Arguments: 'slow SECONDS' waits in each request; 'big MEGABYTES' has restart files."""

import random
import shutil
import struct
import sys
import time
from pathlib import Path

kind, size = sys.argv[1], float(sys.argv[2])
folder = Path(sys.stdin.readline().rstrip("\n").split(" ", 2)[2])
state = "file" if kind == "big" else "array dimension=32"
print(f"ready 1 state={state} steps=10 dt=0.1 stochastic=1", flush=True)


def walk(x: float, seed: str, steps: int) -> float:
    rng = random.Random(int(seed))
    return x + sum(rng.gauss(0, 0.1**0.5) for _ in range(steps))


for request in sys.stdin:
    verb, count, *settings = request.split()
    begun = time.perf_counter()
    lines = [sys.stdin.readline().split() for _ in range(int(count))]
    steps = int(settings[1]) - int(settings[0]) if settings else 0
    replies = []
    for seed, *rest in lines:
        if kind == "slow":
            x = walk(float(rest[0]) if rest else 0.0, seed, steps)
            replies.append(" ".join([repr(x)] * 33))
            continue
        new = folder / rest[-1]
        if verb == "start":
            new.write_bytes(bytes(int(size * 1e6)))
        else:
            shutil.copyfile(folder / rest[0], new)
        with new.open("r+b") as file:
            x = walk(struct.unpack("d", file.read(8))[0], seed, steps)
            file.seek(0)
            file.write(struct.pack("d", x))
        replies.append(repr(x))
    text = "\n".join(replies)
    if kind == "slow":
        time.sleep(max(0.0, size - (time.perf_counter() - begun)))
    print(text, flush=True)
