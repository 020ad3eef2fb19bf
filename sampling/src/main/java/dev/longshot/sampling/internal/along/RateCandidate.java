package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.rates.RateTilt;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Importance sampling on the rates of a jump process, for any event. It tries every jump that was typed, so a thorough tilt needs no second method. */
public final class RateCandidate extends Candidate {
    public static final String TYPE = "tilted-rates";

    public RateCandidate() {
        super(TYPE, Particles.WEIGHTED, ProblemKind.HORIZON, ProblemKind.PATH);
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return problem.job().simulator() instanceof JumpProcess
                ? Optional.empty()
                : Optional.of("this is for a jump process");
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    @Override
    public void planTrials(Trials trials) {
        PosedProblem problem = trials.problem();
        double runs = trials.policy().rateTuning();
        Supplier<Optional<RateSampling>> tuned = trials.tune(
                "rates",
                Cost.of(runs),
                "the backward equation, or the cross-entropy method",
                () -> trials.names(TYPE) || problem.worthTrials(),
                stage -> {
                    PathRules rules = rules(problem, problem.event());
                    Stages.Stored<RateTilt> found = stage.result(
                            RateTilt.class,
                            List.of(problem.identity(), problem.event(), runs),
                            (seed, workers) -> new RateTuning(
                                            rules,
                                            Math.floor(runs * trials.job().steps()),
                                            seed,
                                            workers)
                                    .run());
                    return new RateSampling(found.hash(), found.value());
                });
        Supplier<Optional<Trial>> trial = trials.runOrEnter(
                TYPE,
                "rates-trial",
                trials.policy().trial(),
                () -> tuned.get()
                        .map(algorithm -> problem instanceof PathProblem along
                                ? VariableCostSampler.exact(along, algorithm)
                                : new AtHorizon(problem, algorithm)));
        trials.job()
                .plan()
                .then(() -> trial.get()
                        .filter(any -> tuned.get().orElseThrow().tilt().thorough())
                        .map(own -> trials.attach(own, () -> BiasCheck.Basis.VOUCHED)));
    }

    private static PathRules rules(PosedProblem problem, Event levels) {
        Estimation job = problem.job();
        PathEvent event = problem instanceof PathProblem along
                ? along.pathEvent()
                : PathEvent.atHorizon(problem.event(), job.horizon());
        return new PathRules(job.simulator(), event, Levels.bare(levels), 0, job.setting("event.before"));
    }

    /** An event at the horizon is a passage that counts only then, and whose runs all cost the same. */
    private record AtHorizon(PosedProblem problem, RateSampling algorithm) implements FixedCostSampler {
        private static final int WANTED_REPLICATES = 100;
        private static final int MOST_PARTICLES = 100_000;

        @Override
        public String method() {
            return TYPE;
        }

        @Override
        public Object inputs() {
            return algorithm.inputs();
        }

        @Override
        public int particles(double trajectories) {
            return (int) Math.max(PathAlgorithm.FEWEST, Math.min(MOST_PARTICLES, trajectories / WANTED_REPLICATES));
        }

        @Override
        public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
            PathRules rules = rules(problem, levels);
            PathAlgorithm.Size size = new PathAlgorithm.Size(particles, replicates, Double.POSITIVE_INFINITY);
            UnaryOperator<double[]> ordered =
                    ranked -> Vectors.tabulate(ranked.length, level -> ranked[rules.rank(level)]);
            long steps = (long) particles * problem.job().steps();
            List<Replicate> found =
                    algorithm.run(rules, size, new StepCap(Double.POSITIVE_INFINITY), true, seed, workers).stream()
                            .map(one -> new Replicate(
                                    ordered.apply(one.probabilities()),
                                    ordered.apply(one.carriers()),
                                    steps,
                                    List.of(),
                                    Optional.empty()))
                            .toList();
            List<Estimate> estimates = Tail.of(levels, found, particles).estimates();
            return new Tail(
                    estimates.stream()
                            .map(own -> Advice.withNextStep(own, "raise the budget"))
                            .toList(),
                    found,
                    0,
                    List.of());
        }
    }
}
