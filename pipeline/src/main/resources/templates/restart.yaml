# A simulator whose states are its own restart files, of any size. Put your model in restart.py, then:
#   longshot check CONFIG_FILE     tests it against the protocol
#   longshot run CONFIG_FILE
system:
  type: process
  command: [python3, restart.py]
  # scratch: big-disk           # where the restart files go; the default is the temporary folder
event: {tail: upper, thresholds: [0.98]}
estimator:
  particles: 100                # each running replicate keeps this many files
  replicates: 10
  selections: 5
  pilot: 200
  weights: {type: fixed, c: 1}
  cloning: {type: random, noise: 0.001}   # passed to perturb() as its size
