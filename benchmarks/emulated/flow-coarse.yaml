# P = 2.87e-4, from the 9 million plain runs of NREL/GANISP.
system: {type: kuramoto-sivashinsky}
emulator: {type: kuramoto-sivashinsky, dt: 0.75}
event: {thresholds: [2.55]}
estimator: {budget: 1200}
