# A simulator that runs as batch jobs, one for each segment of a run. Put your model in job.py, then:
#   longshot check CONFIG_FILE     tries a few jobs here
#   longshot run CONFIG_FILE
system:
  type: jobs
  command: [python3, job.py]    # each job adds: OLD NEW FROM TO SEED SIZE
  steps: 100
  dt: 0.1
  stochastic: true              # false if the steps draw no random numbers
  rounds: 10                    # each round's jobs go out together
  scheduler: local              # or slurm; or manual, for a list that you submit
  # sbatch: [--partition=short, --mem=4G]
event: {of: mean, thresholds: [0.8]}
estimator: {particles: 200}
