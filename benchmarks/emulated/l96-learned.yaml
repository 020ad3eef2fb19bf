# P = 2.1e-5, from the 10 million plain runs of NREL/GANISP.
system: {type: lorenz96}
emulator: {type: learned}
event: {thresholds: [1880]}
estimator: {budget: 3000}
