# A simulator that is a Fortran program. Put your model in model.f90, then:
#   gfortran -O2 -o model model.f90
#   longshot check CONFIG_FILE     tests it against the protocol
#   longshot run CONFIG_FILE
system:
  type: process
  command: [./model]            # a list of arguments; no shell reads it
event: {tail: upper, thresholds: [-0.3]}
estimator:
  budget: 20000                 # the cost allowed, in whole trajectories
