# P = 1.044e-4, from 2.5 million plain runs and the symmetry of the two wings.
system:
  type: equations
  initial:
    x: {distribution: normal, mean: 1, sd: 1}
    y: {distribution: normal, mean: 1, sd: 1}
    z: {distribution: normal, mean: 25, sd: 1}
  drift: {x: "10*(y-x)", y: "x*(28-z)-y", z: "x*y-8/3*z"}
  observable: "x"
  dt: 0.02
  horizon: 35
event: {of: mean, from: 5, thresholds: [5]}
estimator: {budget: 1000}
