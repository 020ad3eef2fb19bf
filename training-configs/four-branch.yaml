# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A typed formula: a series system with four separate ways to fail. The probability of y <= 0 is 2.2228e-3.
inputs:
  - {name: x1, distribution: normal, mean: 0, sd: 1}
  - {name: x2, distribution: normal, mean: 0, sd: 1}
blackbox:
  type: formula
  expression: >
    min(3 + 0.1*(x1 - x2)^2 - (x1 + x2)/sqrt(2),
        3 + 0.1*(x1 - x2)^2 + (x1 + x2)/sqrt(2),
        x1 - x2 + 7/sqrt(2),
        x2 - x1 + 7/sqrt(2))
event: {tail: lower, thresholds: [0]}
design: {initial: 6, iterations: 94}
