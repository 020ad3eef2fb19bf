# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A system, an event and a budget: everything else is chosen. The exact answer is 9.2595e-6.
system: {type: ornstein-uhlenbeck}
event: {thresholds: [3]}
estimator: {budget: 20000}
