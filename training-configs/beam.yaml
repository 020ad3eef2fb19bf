# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# For runs made elsewhere, with 'suggest' and 'fit': there is no black box. See docs/designing-experiments.md.
inputs:
  - {name: load, distribution: lognormal, mean: 10, sd: 2}
  - {name: depth, distribution: normal, mean: 0.3, sd: 0.01, bounds: [0.25, 0.35]}
output: stress
event: {tail: upper, thresholds: [250]}
