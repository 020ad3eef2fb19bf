# P = 9.4e-4, from 2 million plain runs.
system: {type: lorenz96, dimension: 40, forcing: 8, dt: 0.01, horizon: 14}
emulator: {type: lorenz96, dimension: 40, forcing: 8, dt: 0.02}
event: {of: any-time, from: 4, thresholds: [13.5]}
estimator: {budget: 2500}
