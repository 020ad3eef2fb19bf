# P = 8.26e-4, from 500,000 plain runs.
system: {type: kuramoto-sivashinsky, horizon: 250}
event: {of: mean, from: 50, thresholds: [1.92]}
estimator: {budget: 2000}
