# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The flow of water through a borehole, in cubic metres a year. The inputs are the black box's own, written out as a pattern.
inputs:
  - {name: rw, distribution: truncated, mean: 0.1, sd: 0.0161812, min: 0.05, max: 0.15} # the borehole's radius
  - {name: r, distribution: lognormal, mu: 7.71, sigma: 1.0056, min: 100, max: 50000}   # the radius of influence
  - {name: Tu, distribution: uniform, min: 63070, max: 115600}  # the upper aquifer's transmissivity
  - {name: Hu, distribution: uniform, min: 990, max: 1110}      # and its head
  - {name: Tl, distribution: uniform, min: 63.1, max: 116}      # the lower aquifer's transmissivity
  - {name: Hl, distribution: uniform, min: 700, max: 820}       # and its head
  - {name: L, distribution: uniform, min: 1120, max: 1680}      # the borehole's length
  - {name: Kw, distribution: uniform, min: 9855, max: 12045}    # and its conductivity
blackbox: {type: borehole}
output: flow
event: {thresholds: [200, 240]}
design: {initial: 9, iterations: 80}
