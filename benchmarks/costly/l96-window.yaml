# P = 3.56e-4, from 5 million plain runs.
system: {type: lorenz96, dimension: 40, forcing: 8, dt: 0.01, horizon: 24}
event: {of: any-time, from: 4, window: 5, thresholds: [11.4]}
estimator: {budget: 3000}
