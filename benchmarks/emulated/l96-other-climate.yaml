# P = 9.86e-5, from 5 million plain runs. The emulator has too weak a forcing.
system: {type: lorenz96, dimension: 40, forcing: 8, dt: 0.01, horizon: 24}
emulator: {type: lorenz96, dimension: 40, forcing: 5, dt: 0.02}
event: {of: mean, from: 4, thresholds: [10.31]}
estimator: {budget: 1500}
