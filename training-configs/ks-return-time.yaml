# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# How long does the stationary Kuramoto-Sivashinsky equation take to reach a level?
seed: 42
system: {type: kuramoto-sivashinsky, horizon: 750}
event: {of: any-time, from: 150, return_times: true, thresholds: [2.35]}   # the start-up is over by time 150
estimator: {budget: 5000}
