# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Ebener et al.'s second case, at a higher Reynolds number. A run costs about ten times one of the first.
system: {type: burgers, points: 256, viscosity: 0.2, steps: 1152, horizon: 4}
event: {tail: lower, thresholds: [-80]}
estimator: {type: instanton, range: [-160, 10], bin: 2, budget: 500000}
