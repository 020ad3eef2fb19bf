# P = 9.68e-4, from the 9 million plain runs of NREL/GANISP. At 2.55 it is 2.87e-4, and at 2.65 it is 6.0e-5.
system: {type: kuramoto-sivashinsky}
emulator: {type: learned}
event: {thresholds: [2.45, 2.55, 2.65]}
estimator: {budget: 3000}
