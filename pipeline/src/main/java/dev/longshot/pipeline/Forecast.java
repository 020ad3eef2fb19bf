package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.models.gan.GanSettings;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The stages that a configuration needs, and their cost, as far as it is known before the pilot. */
record Forecast(List<Item> items) {
    record Item(String stage, long trajectories, String work) {}

    /** Refuses a budget that the set-up would use up. */
    static Forecast of(Config config) {
        if (config.estimator() instanceof DensityConfig plan) {
            return of(plan);
        }
        Size size = config.estimator().size();
        List<Item> items = new ArrayList<>();
        int rungs = 1;
        boolean compare = false;
        boolean doubled = false;
        double each = 1;
        double overhead = 1;
        if (config.estimator() instanceof EstimatorConfig.Split split) {
            rungs = split.weights() instanceof WeightsConfig.Fixed fixed
                    ? fixed.strengths().size()
                    : split.weights() instanceof WeightsConfig.Aimed aimed
                            ? Math.max(1, aimed.targets().size())
                            : 1;
            compare = split.compare();
            doubled = split.checksBias();
            each = perParticle(split, config.system().simulator());
            overhead = split.overhead();
            items.addAll(tuning(split, rungs, config.system().simulator()));
            items.addAll(learning(split, config.model()));
        }
        int replicates = size.replicatesAfter((double) total(items), rungs * each * overhead);
        long trajectories = Math.round(each * replicates * rungs * size.particles());
        items.add(new Item(
                EstimateStages.ESTIMATE,
                trajectories,
                (size.replicates().isPresent() ? "" : "at most ") + Numbers.count(replicates) + " replicates of "
                        + Numbers.count(size.particles()) + " particles"
                        + (rungs > 1 ? " on each of " + rungs + " rungs" : "")));
        if (doubled) {
            items.add(new Item(
                    "doubled-clones",
                    trajectories * BiasChecks.replicates(replicates) / replicates,
                    "replicates with clones of twice the size, as a check"));
        }
        if (compare) {
            items.add(new Item(EstimateStages.COMPARISON, trajectories, "Monte Carlo, as a check"));
        }
        return new Forecast(items);
    }

    private static Forecast of(DensityConfig plan) {
        Size size = plan.size();
        List<Item> items = new ArrayList<>(List.of(new Item("instantons", 0, "about 100 trajectories for each bin")));
        Stream.of(
                        new Item("pilot", plan.range().isEmpty() ? Bins.PILOT : 0, "to choose the range"),
                        new Item(DensityStages.DIRECT, plan.direct(), "direct simulation, as a check"),
                        new Item(DensityStages.HYBRID, plan.hmc(), "Hybrid Monte Carlo, as a check"))
                .filter(item -> item.trajectories() > 0)
                .forEach(items::add);
        items.add(new Item(
                EstimateStages.ESTIMATE,
                (long) size.particles() * size.replicatesAfter((double) total(items), 1),
                size.replicates().isPresent()
                        ? (plan.hybrid() ? "samples for each chain" : "for each instanton that is sampled")
                        : "shared among the " + (plan.hybrid() ? "chains" : "instantons")));
        return new Forecast(items);
    }

    /** The trajectories that a replicate costs for each initial particle. What the pilot has yet to choose counts as plain. */
    private static double perParticle(EstimatorConfig.Split split, ArraySimulator simulator) {
        ShapeConfig given = split.shape();
        Optional<Forecaster<double[]>> forecaster = split.predictive()
                .flatMap(plan ->
                        plan.lead().flatMap(lead -> plan.forecaster(simulator).map(model -> model.within(lead))));
        Score<double[]> cost = new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                return observables;
            }

            @Override
            public double cost(double time) {
                return forecaster
                        .map(model -> model.cost((int) Math.round(time / simulator.timeStep())))
                        .orElse(0.0);
            }
        };
        int particles = split.size().particles();
        return given.plain(given.selections().orElse(Math.min(1, simulator.steps() - 1)))
                        .applyTo(Splitting.of(simulator))
                        .particles(particles)
                        .cost(cost)
                / particles
                / simulator.steps();
    }

    long trajectories() {
        return total(items);
    }

    TextTable table(int stepsPerTrajectory) {
        return new TextTable(
                "Stages and expected cost",
                List.of("stage", "trajectories", "solver steps", "work"),
                Stream.concat(items.stream(), Stream.of(new Item("total", trajectories(), "")))
                        .map(item -> List.of(
                                item.stage(),
                                Numbers.count(item.trajectories()),
                                Numbers.count(item.trajectories() * stepsPerTrajectory),
                                item.work()))
                        .toList());
    }

    private static List<Item> tuning(EstimatorConfig.Split split, int rungs, ArraySimulator simulator) {
        List<Item> items = new ArrayList<>();
        boolean checksNoise = split.cloning().choosesNoise()
                || split.noise().filter(CloningConfig.Noisy::check).isPresent();
        if (split.shape().selections().isEmpty()
                || checksNoise
                || !split.rules().interacting()
                || !(split.weights() instanceof WeightsConfig.Fixed)
                || split.cloning() instanceof CloningConfig.Learned) {
            items.add(new Item("pilot", split.pilot(), "unselected runs"));
        }
        if (split.cloning().choosesNoise()
                || (split.shape().selections().isEmpty() && !simulator.stochastic() && !split.opaque())) {
            items.add(new Item(
                    "lyapunov",
                    PilotStage.lyapunovSteps(simulator, split.pilot()) / simulator.steps(),
                    "pairs of runs"));
        }
        if (checksNoise) {
            items.add(new Item("noise", CloneNoise.checkRuns(split.pilot()), "unselected runs with clone noise"));
        }
        if (split.weights() instanceof WeightsConfig.Aimed aimed && aimed.rounds() > 0) {
            items.add(new Item(
                    "weights",
                    (long) rungs * aimed.rounds() * WeightStages.roundSize(split.pilot()),
                    aimed.rounds() + " rounds for each target"));
        }
        split.predictive().filter(plan -> plan.model().isEmpty()).ifPresent(plan -> {
            int selections = split.shape().selections().orElse(ScoreStage.SELECTIONS);
            items.add(new Item(
                    "score",
                    (long) plan.points() * plan.method().repeats() * selections / 3
                            + ScoreSettings.ROUNDS * ScoreStage.POOL,
                    "roughly; " + plan.points() + " labelled states at each selection"));
        });
        if (rungs > 1) {
            items.add(new Item(
                    "ladder",
                    (long) rungs * Splitting.LADDER_TRIALS * split.size().particles(),
                    "trials that choose the rungs"));
        }
        return items;
    }

    private static List<Item> learning(EstimatorConfig.Split split, Optional<ModelConfig> model) {
        List<Item> items = new ArrayList<>();
        if (model.orElse(null) instanceof ModelConfig.Train train) {
            GanSettings gan = train.settings();
            items.add(
                    train.snapshots() instanceof SnapshotsConfig.Simulated simulated
                            ? new Item("snapshots", simulated.runs(), "stationary states")
                            : new Item("snapshots", 0, "read from snapshots.file"));
            items.add(new Item("moments", 0, Numbers.count(train.momentSteps()) + " steps for each of 2 networks"));
            items.add(new Item(
                    "gan",
                    0,
                    Numbers.count(gan.steps()) + " steps of " + Numbers.count((long) gan.conditions() * gan.draws())
                            + " samples"));
            if (train.tailRounds() > 0) {
                items.add(new Item(
                        "tail rounds",
                        (long) train.tailRounds() * train.tailRuns(),
                        train.tailRounds() + ", each followed by the training again"));
            }
        }
        if (split.laterChecks() > 0) {
            items.add(new Item(
                    "unselected-clones", split.laterChecks(), "the GAN's clones without selection, as a check"));
        }
        if (split.cloning() instanceof CloningConfig.Generated generated && generated.calibration() > 0) {
            items.add(new Item(
                    "calibration",
                    split.pilot(),
                    "and " + Numbers.count(generated.calibration())
                            + " short replicates, whose length the pilot decides"));
        }
        return items;
    }

    private static long total(List<Item> items) {
        return items.stream().mapToLong(Item::trajectories).sum();
    }
}
