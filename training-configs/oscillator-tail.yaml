# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A probability near 1e-5 that does not rest on the surrogate: it only steers the true runs, which correct it.
blackbox: {type: oscillator, modes: 2}
event: {tail: upper, thresholds: [2.14]}
design: {initial: 6, iterations: 54}
estimator: {weights: {type: surrogate}, budget: 4060}   # true runs, the design's included
