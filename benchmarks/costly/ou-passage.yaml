# P = 6.6914e-7, by quadrature.
system: {type: ornstein-uhlenbeck, horizon: 10}
event: {of: any-time, thresholds: [4]}
estimator: {budget: 3000}
