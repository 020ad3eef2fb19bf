# Small valid configurations on which ConfigSchemaTest compares the parser with the schema, listed under the section that they are for.
# A new section or type needs one here, and so does a key that applies only beside certain others.
parts:
  - &noisy {system: {type: ornstein-uhlenbeck}, event: {thresholds: 2}}
  - &chaotic {system: {type: lorenz96, dimension: 4}, event: {thresholds: 2}}
  - &steered {<<: *chaotic, emulator: {type: learned}}
  - &gan {<<: *chaotic, estimator: {cloning: {type: gan}}}
  - &restored {<<: *chaotic, estimator: {cloning: {type: restored}}}
  - &path {<<: *noisy, event: {of: any-time, thresholds: 2}}
  - &equations {type: equations, initial: {x: 0}, drift: {x: -x}, observable: x, dt: 0.5, horizon: 1}
  - &jumps {type: equations, initial: {n: 1}, jumps: {rate: n, change: {n: 1}}, observable: n, horizon: 1}
  - &a {name: a, distribution: normal, mean: 0, sd: 1}
  - &box {inputs: *a, blackbox: {type: formula, expression: a}, event: {thresholds: 2}}
  - &pair {inputs: [*a, {<<: *a, name: b}], correlation: {between: [a, b], coefficient: 0.5}}
  - &outputs {inputs: *a, outputs: {name: stress, above: 2}}
sections:
  "": [*gan, *restored, *pair, *outputs]
  /system:
    - system: {type: kuramoto-sivashinsky}
    - system: {type: lorenz96}
    - system: {type: ornstein-uhlenbeck}
    - system: {type: burgers}
    - system: {type: kolmogorov}
    - system: *equations
    - system: {<<: *equations, diffusion: {x: {a: 1, b: 1}}}
    - system: *jumps
    - system: {type: process, command: [sh, -c, "read hello; echo ready 1 state=array dimension=1 steps=10 dt=1 stochastic=1"]}
    - system: {type: process, command: [sh, -c, "read hello; echo ready 1 state=array dimension=1 steps=10 dt=1 stochastic=1"], shape: 1}
    - system: {type: jobs, command: sh, steps: 10, dt: 1, stochastic: true}
    - system: {type: java, jar: a.csv, class: dev.longshot.pipeline.ConfigSchemaTest$Still}
    - system: {type: java, jar: a.csv, class: dev.longshot.pipeline.ConfigSchemaTest$Still, shape: 1}
  /system/initial/x:
    - system: {<<: *equations, initial: {x: {distribution: normal, mean: 0, sd: 1}}}
  /system/jumps: [system: *jumps]
  /event:
    - *noisy
    - *path
    - {<<: *noisy, event: {reach: x0 > 1}}
    - *box
    - {<<: *outputs, event: {}}
  /estimator:
    - {<<: *noisy, estimator: {type: auto}}
    - {<<: *noisy, estimator: {type: splitting}}
    - {<<: *noisy, estimator: {particles: 10}}
    - {<<: *noisy, estimator: {type: monte-carlo}}
    - {<<: *noisy, estimator: {type: monte-carlo, average: time}}
    - {<<: *noisy, estimator: {type: subset}}
    - {<<: *noisy, estimator: {type: mixture}}
    - {<<: *noisy, estimator: {type: ams}}
    - {<<: *noisy, estimator: {type: widened-draws}}
    - {<<: *noisy, estimator: {type: causes}}
    - {system: *jumps, event: {thresholds: 9}, estimator: {type: tilted-rates}}
    - {<<: *noisy, estimator: {type: weighted-ensemble}}
    - {<<: *noisy, estimator: {type: time-average}}
    - {<<: *chaotic, estimator: {type: restored-clones}}
    - {<<: *noisy, estimator: {type: population}}
    - {<<: *steered, estimator: {type: population}}
    - {<<: *noisy, estimator: {type: instanton}}
    - {<<: *noisy, estimator: {type: hmc}}
    - {<<: *path, estimator: {type: splitting}}
    - {<<: *box, estimator: {type: auto}}
    - {<<: *box, estimator: {type: subset}}
    - {<<: *box, estimator: {type: mixture}}
    - {<<: *box, estimator: {type: widened-draws}}
    - {<<: *box, estimator: {type: causes}}
    - {<<: *box, estimator: {type: monte-carlo}}
    - {<<: *box, estimator: {type: splitting}}
  /estimator/resampling: [{<<: *noisy, estimator: {resampling: {}}}]
  /estimator/weights:
    - {<<: *noisy, estimator: {weights: {}}}
    - {<<: *noisy, estimator: {weights: {type: ranks}}}
    - {<<: *noisy, estimator: {weights: {type: self-similar}}}
    - {<<: *noisy, estimator: {weights: {type: rare-path}}}
    - {<<: *noisy, estimator: {weights: {type: fixed}}}
    - {<<: *noisy, estimator: {weights: {type: ladder}}}
    - {<<: *noisy, estimator: {weights: {type: path, times: [0, 2], values: [0, 2]}}}
    - {<<: *noisy, estimator: {weights: {type: formula, expression: Q}}}
    - {<<: *noisy, estimator: {weights: {type: look-ahead}}}
    - {<<: *noisy, estimator: {weights: {type: surrogate}}}
    - {<<: *chaotic, estimator: {weights: {type: committor}, cloning: {type: random}}}
    - {<<: *chaotic, estimator: {weights: {type: committor, forecast: full, points: 20}, cloning: {type: random}}}
    - system: {type: java, jar: a.csv, class: dev.longshot.pipeline.ConfigSchemaTest$Still}
      estimator: {weights: {type: own}}
    - {<<: *path, estimator: {weights: {type: observable}}}
    - {<<: *path, estimator: {type: ams, weights: {}}}
    - {<<: *path, estimator: {type: ams, weights: {type: observable}}}
    - {<<: *path, estimator: {type: ams, weights: {type: committor}}}
    - {<<: *path, estimator: {type: ams, weights: {type: formula, expression: Q}}}
    - {<<: *box, estimator: {weights: {type: surrogate}}}
  /estimator/cloning:
    - {<<: *chaotic, estimator: {cloning: {}}}
    - {<<: *chaotic, estimator: {cloning: {noise: 0.1}}}
    - {<<: *chaotic, estimator: {cloning: {type: none}}}
    - {<<: *chaotic, estimator: {cloning: {type: shaped}}}
    - {<<: *chaotic, estimator: {cloning: {type: random, noise: 0.1}}}
    - *restored
    - *gan
    - {<<: *chaotic, estimator: {cloning: {type: gan, mode: restored}}}
    - {<<: *chaotic, estimator: {type: ams, cloning: {type: none}}}
    - {<<: *chaotic, estimator: {type: ams, cloning: {type: shaped}}}
    - {<<: *chaotic, estimator: {type: ams, cloning: {type: random, noise: 0.1}}}
    - {<<: *chaotic, estimator: {type: population, cloning: {type: none}}}
    - {<<: *chaotic, estimator: {type: population, cloning: {type: shaped}}}
    - {<<: *chaotic, estimator: {type: population, cloning: {type: random, noise: 0.1}}}
    - {<<: *steered, estimator: {type: population, cloning: {type: restored}}}
    - {<<: *steered, estimator: {type: population, cloning: {type: gan}}}
  /control: [{<<: *noisy, control: {file: a.csv, dt: 0.125}}]
  /keep: [*noisy]
  /emulator:
    - {<<: *noisy, emulator: {type: learned}}
    - {<<: *chaotic, emulator: {type: learned, tail_runs: 4}}
    - {system: {type: kolmogorov}, event: {thresholds: 0.3}, emulator: {type: learned}}
    - {<<: *noisy, emulator: {type: onnx, file: a.csv, dt: 0.125}}
    - {<<: *noisy, emulator: {type: dl4j, file: a.csv, dt: 0.125}}
  /estimator/cloning/swarm: [{<<: *chaotic, estimator: {cloning: {type: gan, swarm: {}}}}]
  /snapshots: [{<<: *gan, snapshots: {}}, {<<: *gan, snapshots: {file: a.csv}}]
  /restorer: [{<<: *restored, restorer: {}}]
  /gan: [{<<: *gan, gan: {}}]
  /gan/loss: [{<<: *gan, gan: {loss: {}}}]
  /inputs:
    - inputs: *a
    - inputs: {<<: *a, distribution: truncated, min: 0}
    - inputs: {<<: *a, distribution: truncated-normal, min: 0}
    - inputs: {name: a, distribution: lognormal, mean: 2, sd: 1}
    - inputs: {name: a, distribution: lognormal, mu: 0, sigma: 1}
    - inputs: {name: a, distribution: uniform, min: 0, max: 1}
    - inputs: {name: a, distribution: triangular, min: 0, mode: 1, max: 2}
    - inputs: {name: a, distribution: gumbel, mean: 2, sd: 1}
    - inputs: {name: a, distribution: gev, location: 2, scale: 1, shape: 0.2}
    - inputs: {name: a, distribution: pareto, scale: 1, shape: 0.2}
    - inputs: {name: a, distribution: loguniform, min: 1, max: 9}
    - inputs: {name: a, distribution: gumbel, location: 2, scale: 1}
    - inputs: {name: a, distribution: weibull, mean: 2, sd: 1}
    - inputs: {name: a, distribution: weibull, shape: 2, scale: 1}
    - inputs: {name: a, distribution: exponential, mean: 2}
    - inputs: {name: a, distribution: exponential, rate: 2}
    - inputs: {name: a, distribution: gamma, mean: 2, sd: 1}
    - inputs: {name: a, distribution: gamma, shape: 2, scale: 1}
    - inputs: {name: a, distribution: beta, mean: 0.5, sd: 0.1}
    - inputs: {name: a, distribution: beta, alpha: 2, beta: 2}
    - inputs: {name: a, distribution: student, dof: 5, mean: 0, sd: 1}
    - inputs: {name: a, distribution: student, dof: 5, scale: 1}
    - inputs: {name: a, distribution: discrete, values: [1, 2]}
    - inputs: {name: a, distribution: empirical, file: a.csv}
    - inputs: {name: a, distribution: gumbel, file: a.csv}
    - inputs: {name: a, distribution: exponential, file: a.csv}
  /fidelity: [{inputs: *a, fidelity: {column: mesh, target: fine}}]
  /inputs/1: [inputs: [*a, {name: b, distribution: constant, value: 1}]]
  /correlation: [*pair]
  /outputs: [*outputs, {<<: *outputs, outputs: {name: stress, below: 2}}]
  /design: [{<<: *box, design: {}}]
  /blackbox:
    - *box
    - blackbox: {type: oscillator}
    - blackbox: {type: borehole}
    - {<<: *box, blackbox: {type: process, command: sh}}
    # Reading a configuration connects to nothing.
    - {<<: *box, blackbox: {type: umbridge, url: "http://model.invalid"}}
