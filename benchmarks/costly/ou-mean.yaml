# P = 2.373e-7, exactly.
system: {type: ornstein-uhlenbeck, horizon: 100}
event: {of: mean, thresholds: [0.5]}
estimator: {budget: 1000}
