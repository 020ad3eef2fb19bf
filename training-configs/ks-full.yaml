# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Every stage in one run, from 3,000 runs of the solver. A network learns to emulate it, and the Q-criterion picks the runs that teach it the tail.
# The snapshots, the GAN, the restorer, the score and the paired test all run on that emulator, which then steers one population.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55, 2.65]}

emulator: {type: learned, tail_runs: 40, choose: q}

estimator:
  budget: 3000
  cloning: {type: gan, mode: restored, noise: 0.2}   # a step about the optimum of a particle swarm, which a network restores
  weights: {type: committor, target: 2.45, runs: 6000}

snapshots: {runs: 8000}
restorer: {steps: 2000, tail_runs: 4000}

# A kick takes only a direction from the generator, so a small one is enough.
gan: {blocks: 1, filters: 16, steps: 600, moment_steps: 200}
