# A system typed as equations. Edit it, then:  longshot run CONFIG_FILE
# This one is a particle in a double well. How likely is it to be in the far well at the horizon?
system:
  type: equations
  initial: {x: -1}              # or a distribution: {x: {distribution: normal, mean: -1, sd: 0.1}}
  parameters: {sigma: 0.25}
  drift: {x: "x - x^3"}         # dx = drift dt + diffusion dW; formulas may use the time, t
  diffusion: {x: "sigma"}       # leave it out for ordinary differential equations
  observable: "x"
  dt: 0.02
  horizon: 6
event: {tail: upper, thresholds: [0.5]}
estimator:
  type: auto                    # or subset, mixture, splitting, monte-carlo; with additive noise, instanton or hmc
  budget: 100000                # the cost allowed, in whole trajectories
