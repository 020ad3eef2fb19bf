# P = 9.68e-4, from the 9 million plain runs of NREL/GANISP.
system: {type: kuramoto-sivashinsky}
emulator: {type: learned}
event: {thresholds: [2.45]}
estimator: {budget: 1500}
