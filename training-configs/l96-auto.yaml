# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A system, an event and a budget: everything else is chosen. Brute force gives 2.1e-5.
system: {type: lorenz96}
event: {thresholds: [1880]}
estimator: {budget: 200000}
