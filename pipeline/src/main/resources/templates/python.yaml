# For a model in NumPy, the Python package is simpler and faster than this: see docs/python.md.
# A simulator that is a program. Put your model in model.py, then:
#   longshot check CONFIG_FILE     tests it against the protocol
#   longshot run CONFIG_FILE
system:
  type: process
  command: [python3, model.py]  # a list of arguments; no shell reads it
  timeout: 600                  # the seconds that it may stay silent
event: {tail: upper, thresholds: [-0.3]}
estimator:
  budget: 10000                 # the cost allowed, in whole trajectories
