# 1,000 paths of 100,000 values at 20 times.
system: {type: lorenz96, dimension: 100000, forcing: 8, dt: 0.02, horizon: 0.76}
event: {of: mean, thresholds: [3.9]}
estimator: {type: population, particles: 1000, tilt: 100, selections: 4, cloning: {noise: 0.01}, checks: false}
keep: {paths: 1000, every: 2}
