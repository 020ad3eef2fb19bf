# P = 5.455e-7, by quadrature.
system: {type: equations, initial: {x: 0}, drift: {x: "-x"}, diffusion: {x: "1"}, observable: "max(x, 0)^3", dt: 0.2, horizon: 30}
event: {of: mean, thresholds: [3]}
estimator: {budget: 2500}
