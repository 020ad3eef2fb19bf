package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Learns a reaction coordinate from the replicates of every coordinate so far, and then from its own. All are kept, so that no route is forgotten. */
record CoordinateTraining(Trials trials, PathProblem problem) {
    private static final int MOST_PARTICLES = 500;

    /** A coordinate that finds less than this share of what another does has nothing to teach. */
    private static final double TELLING = 0.03;

    /** Adds its stage to the plan. There is no coordinate if no run reached the event. */
    Supplier<Optional<Coordinate>> plan() {
        double round = trials.policy().learningRound();
        Supplier<Optional<Stages.Stored<LearnedCoordinate[]>>> stored = trials.tune(
                "coordinate",
                trials.policy().cost((BudgetPolicy.LEARNING_ROUNDS + 1) * round),
                "a reaction coordinate, learned from replicates",
                () -> !explorers().isEmpty(),
                stage -> learning(stage, round * trials.job().steps()).result());
        return () -> stored.get()
                .flatMap(found ->
                        Arrays.stream(found.value()).findFirst().map(learned -> learned.coordinate(found.hash())));
    }

    private Stage<LearnedCoordinate[]> learning(StageHandle stage, double steps) {
        List<Object> explored =
                explorers().stream().map(trial -> trial.sampler().inputs()).toList();
        return problem.stage(
                stage,
                LearnedCoordinate[].class,
                List.of(explored, steps),
                BudgetPolicy.tuningCap(
                        (BudgetPolicy.LEARNING_ROUNDS + 1) * trials.policy().learningRound()),
                (cap, seed, workers) -> learn(steps, cap, seed, workers));
    }

    /** The trials whose coordinates lead to the event. */
    private List<Trial> explorers() {
        List<Trial> arrived = trials.done().stream()
                .filter(trial -> trial.type().equals(AmsCandidate.TYPE)
                        && trial.rarest() > 0
                        && trial.found().orElseThrow().finished())
                .toList();
        double most = arrived.stream().mapToDouble(Trial::rarest).max().orElse(0);
        return arrived.stream()
                .filter(trial -> trial.rarest() >= TELLING * most)
                .toList();
    }

    /** @param steps those of one round */
    private LearnedCoordinate[] learn(double steps, StepCap cap, Seed seed, Workers workers) {
        List<Trial> explorers = explorers();
        List<Passages> samples = new ArrayList<>();
        double share = Math.min(1, 2.0 / explorers.size());
        double each = 0;
        for (int e = 0; e < explorers.size(); e++) {
            double own = VariableCostSampler.ShortRun.of(explorers.get(e)).perParticle();
            each = Math.max(each, own);
            Coordinate coordinate = VariableCostSampler.coordinate(explorers.get(e));
            samples.addAll(round(
                    coordinate, share * steps, own, cap, seed.child("explore").child(e), workers));
        }

        samples.removeIf(Passages::cut);
        if (samples.stream().noneMatch(one -> one.rarest() > 0 && one.notes().length > 1)) {
            return new LearnedCoordinate[0];
        }
        // A return time needs the late passages as much as the early ones.
        boolean timed = problem.rules().from > 0
                || (problem.pathPilot().expired() > 0 && !problem.pathEvent().returnTimes());
        LearnedCoordinate learned =
                LearnedCoordinate.first(samples, timed, seed.child("first")).improved(samples, seed.child("fit"));
        for (int round = 1; round < BudgetPolicy.LEARNING_ROUNDS; round++) {
            List<Passages> more = round(learned.coordinate(round), steps, each, cap, seed.child(round), workers);
            each = Math.max(each / 4, (double) Passages.totalSteps(more) / more.size() / particles(steps, each));
            more.stream().filter(one -> !one.cut()).forEach(samples::add);
            learned = learned.improved(samples, seed.child("fit").child(round));
        }
        return new LearnedCoordinate[] {learned};
    }

    /** Two replicates whose notes are training samples. */
    private List<Passages> round(
            Coordinate coordinate, double steps, double perParticle, StepCap cap, Seed seed, Workers workers) {
        PathAlgorithm splitter = new AdaptiveMultilevelSplitting(coordinate, problem.copies(1), true);
        double limit = splitter.limit(problem.rules(), Math.max(steps / 2, PathAlgorithm.FEWEST * perParticle));
        return splitter.run(
                problem.rules(),
                new PathAlgorithm.Size(particles(steps, perParticle), 2, limit),
                cap,
                false,
                seed,
                workers);
    }

    private static int particles(double steps, double perParticle) {
        return (int) Math.max(PathAlgorithm.FEWEST, Math.min(MOST_PARTICLES, steps / 2 / perParticle));
    }
}
