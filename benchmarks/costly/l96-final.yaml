# P = 2.21e-4, from the 10 million plain runs of NREL/GANISP.
system: {type: lorenz96}
event: {thresholds: [1737]}
estimator: {budget: 3000}
