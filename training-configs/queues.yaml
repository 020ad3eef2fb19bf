# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Two queues in tandem, simulated exactly. Do they hold 30 customers before they are empty? The answer is 2.7008e-8.
seed: 42
system:
  type: equations
  initial: {first: 1, second: 0}
  jumps:
    - {rate: 0.2, change: {first: 1}}
    - {rate: "if(first > 0, 0.4, 0)", change: {first: -1, second: 1}}
    - {rate: "if(second > 0, 0.4, 0)", change: {second: -1}}
  observable: "first + second"
event: {of: any-time, before: 0, thresholds: [30]}
estimator: {budget: 100000}
