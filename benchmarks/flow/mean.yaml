# P = 1.54e-3, to 10%, from 3 million time units of plain runs.
system: {type: kolmogorov, horizon: 100}
control: {file: control.npy, dt: 1, start: true}
event: {of: mean, thresholds: [0.22]}
estimator: {budget: 600}
