# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The hottest 14 days of a summer, from 1,000 summers. Time is in days from the first of June.
# The weather comes and goes in a few days. Heat dries the soil over weeks, and dry soil makes it hotter still.
system:
  type: equations
  initial:
    temperature: 20
    weather: {distribution: normal, mean: 0, sd: 1}
    soil: {distribution: normal, mean: 0.6, sd: 0.08}
  drift:
    temperature: "(20 + 4*sin(pi*t/92) + 2.5*weather + 8*(0.5 - soil) - temperature) / 1.5"
    weather: "-weather / 4"
    soil: "(0.6 - soil) / 30 - 0.003 * max(temperature - 20, 0) * soil"
  diffusion: {weather: "0.707"}
  observable: "temperature"
  dt: 0.25
  horizon: 92
event: {of: any-time, window: 14, thresholds: [30, 32]}
estimator: {budget: 1000}
