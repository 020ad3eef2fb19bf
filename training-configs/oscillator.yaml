# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Blanchard and Sapsis's benchmark: the density of a randomly forced oscillator's mean displacement, from 83 runs.
# Its inputs are the standard normal amplitudes of the forcing's modes. Try --set blackbox.modes=10.
blackbox: {type: oscillator, modes: 2, noise_variance: 0.001}
design: {criterion: q, initial: 3, iterations: 80}
