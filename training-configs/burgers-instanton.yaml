# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The density of the velocity gradient of the stochastic Burgers equation, down to 1e-30: Ebener et al.'s first case.
# The run warns that this scheme's time step limits the far tail. Try --set system.scheme=exponential.
system: {type: burgers, points: 64, viscosity: 0.5, steps: 576, horizon: 6}
event: {tail: lower, thresholds: [-12, -30, -46]}
estimator:
  type: instanton
  range: [-46, 5]
  bin: 0.5
  budget: 1600000   # runs, the comparison's included
  direct: 200000
