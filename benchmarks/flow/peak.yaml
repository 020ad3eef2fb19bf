# P = 2.13e-3, to 9%, from 3 million time units of plain runs.
system: {type: kolmogorov, horizon: 50}
control: {file: control.npy, dt: 1, start: true}
event: {of: any-time, thresholds: [0.4]}
estimator: {budget: 600}
