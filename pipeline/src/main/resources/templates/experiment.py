"""One experiment for Longshot. The last line that it prints is the output; any exit code but 0 is a failed run."""

import sys

load, depth = map(float, sys.argv[1:])
print(load / depth**2)
