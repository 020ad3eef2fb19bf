# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# An infection that should die out, since each case infects 0.8 others. Do 60 of 1,000 people ever have it at once?
seed: 42
system:
  type: equations
  initial: {susceptible: 995, infected: 5}
  jumps:
    - {rate: "0.8 * infected * susceptible / 1000", change: {susceptible: -1, infected: 1}}
    - {rate: "infected", change: {infected: -1}}    # the time is in infectious periods
  observable: "infected"
event: {of: any-time, before: 0, thresholds: [60]}
estimator: {budget: 200000}
