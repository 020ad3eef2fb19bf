# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# A steel rod in tension, as an engineer would state it. It fails if it yields or if it stretches too far.
# docs/reliability-problems.md explains each key. The budget leaves the choice of a method to Longshot.
inputs:
  - {name: load, distribution: gumbel, mean: 60, sd: 9}              # kN, the largest in a year
  - {name: strength, distribution: weibull, mean: 420, sd: 25}       # MPa
  - {name: modulus, distribution: lognormal, mean: 205, sd: 6}       # GPa
  - {name: diameter, distribution: triangular, min: 19.6, mode: 20, max: 20.2}    # mm
  - {name: length, distribution: constant, value: 3000}              # mm
correlation: [{between: [strength, modulus], coefficient: 0.3}]
correlation_type: pearson

outputs:
  - {name: usage, above: 1}
  - {name: stretch, above: 6}                                        # mm
blackbox:
  type: formula
  expression:
    usage: "1000*load / (pi/4 * diameter^2) / strength"
    stretch: "load*length / (pi/4 * diameter^2 * modulus)"
event: {join: series}

estimator: {type: auto, budget: 50000}
