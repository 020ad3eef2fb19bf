package dev.longshot.pipeline;

import dev.longshot.models.gan.GanSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The stages that a configuration needs, and their cost, as far as it is known before the pilot. */
record Forecast(List<Item> items) {
    record Item(String stage, long trajectories, String work) {}

    static Forecast of(Config config) {
        EstimatorConfig estimator = config.estimator();
        Item estimate = new Item(
                EstimateStages.ESTIMATE,
                estimator.trajectories(),
                Numbers.count(estimator.replicates()) + " replicates of " + Numbers.count(estimator.particles())
                        + " particles");
        if (!(estimator instanceof EstimatorConfig.Split split)) {
            return new Forecast(List.of(estimate));
        }
        List<Item> items = new ArrayList<>();
        if (split.selections().isEmpty()
                || split.weights() instanceof WeightsConfig.RarePath
                || split.cloning() instanceof CloningConfig.Generated) {
            items.add(new Item("pilot", split.pilot(), "unselected runs"));
        }
        if (split.cloning().choosesNoise()) {
            items.add(new Item("scale", EstimateStages.SCALE_RUNS, "states that set the clone noise"));
        }
        if (config.model().orElse(null) instanceof ModelConfig.Train train) {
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
        }
        if (split.cloning() instanceof CloningConfig.Generated generated && generated.calibration() > 0) {
            items.add(new Item(
                    "calibration",
                    split.pilot(),
                    "and " + Numbers.count(generated.calibration())
                            + " short replicates, whose length the pilot decides"));
        }
        items.add(estimate);
        if (split.compare()) {
            items.add(new Item(EstimateStages.COMPARISON, split.trajectories(), "Monte Carlo, as a check"));
        }
        return new Forecast(items);
    }

    TextTable table(int stepsPerTrajectory) {
        Item total =
                new Item("total", items.stream().mapToLong(Item::trajectories).sum(), "");
        return new TextTable(
                "Stages and expected cost",
                List.of("stage", "trajectories", "solver steps", "work"),
                Stream.concat(items.stream(), Stream.of(total))
                        .map(item -> List.of(
                                item.stage(),
                                Numbers.count(item.trajectories()),
                                Numbers.count(item.trajectories() * stepsPerTrajectory),
                                item.work()))
                        .toList());
    }
}
