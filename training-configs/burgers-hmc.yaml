# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The paper's comparison: Hybrid Monte Carlo on the biased action, beside direct simulation.
system: {type: burgers}
event: {tail: lower, thresholds: [-12]}
estimator: {type: hmc, range: [-12, 3], bin: 0.5, budget: 350000, direct: 100000}
