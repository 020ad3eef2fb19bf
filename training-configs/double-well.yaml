# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A transition: does a particle just outside one well reach the other before it falls back?
seed: 42
system:
  type: equations
  initial: {x: -0.85}
  parameters: {beta: 50}   # the inverse temperature
  drift: {x: "x - x^3"}
  diffusion: {x: "sqrt(2/beta)"}
  observable: "x"
  dt: 0.01                 # there is no horizon: each run goes on until it ends
event: {of: any-time, before: -1, thresholds: [1]}
estimator: {budget: 100000}
