# P = 3.52e-4, from 500,000 plain runs.
system: {type: kuramoto-sivashinsky, horizon: 250}
event: {of: mean, from: 50, tail: lower, thresholds: [1.545]}
estimator: {budget: 2000}
