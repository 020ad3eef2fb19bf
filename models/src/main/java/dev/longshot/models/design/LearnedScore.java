package dev.longshot.models.design;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.score.Features;
import dev.longshot.models.internal.score.Predictor;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Pool;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A splitter's score that predicts the final observable. With a prediction μ ± σ it is V = −ln(1 + exp(c·target − cμ −
 * c²σ²/2)): a tilt by c, which levels off at the target, since nothing is gained by favouring what is certain to arrive.
 * Whatever it predicts, the splitter's weights undo, so a poor score costs variance and no bias.
 *
 * <p>A score that knows the future needs every particle perturbed: see {@link Splitting#perturbAll}.
 */
public final class LearnedScore {
    private static final String KIND = "splitting score";
    private static final int FORMAT = 1;

    /** The splitter's replicates are parallel already. */
    private static final Workers ALONE = Workers.of(1);

    private final String system;
    private final boolean withFeatures;
    private final double strength;
    private final double target;
    private final Map<Integer, Predictor> byStep;

    /** A score, and the particle-steps that its pools, forecasts and labels took. */
    public record Trained(LearnedScore score, long steps) {}

    private LearnedScore(
            String system, boolean withFeatures, double strength, double target, Map<Integer, Predictor> byStep) {
        this.system = system;
        this.withFeatures = withFeatures;
        this.strength = strength;
        this.target = target;
        this.byStep = byStep;
    }

    /**
     * Learns a predictor for each of a splitter's selections, and tells the workers of each.
     *
     * @param system the caller's name for the system and the forecast, which is kept with the score
     * @param splitting with the selections and the cloner that the score will serve
     * @param forecaster empty if no forecast is made
     * @throws IllegalStateException if a state's features are not finite
     */
    public static <S> Trained train(
            String system,
            Simulator<S> simulator,
            Splitting<S> splitting,
            Optional<Forecaster<S>> forecaster,
            ScoreSettings settings,
            Seed seed,
            Workers workers) {
        boolean withFeatures = settings.method() != ScoreSettings.Method.LOOK_AHEAD;
        Features<S> features = new Features<>(simulator, forecaster, withFeatures);
        Workers quiet = workers.reportingTo(amount -> {});
        Map<Integer, LabelledStates<S>> labelled = new HashMap<>();
        LearnedScore score = null;
        long steps = 0;
        for (int round = 1; round <= ScoreSettings.ROUNDS; round++) {
            Rehearsal<S> rehearsal = splitting
                    .perturbAll(true)
                    .workers(quiet)
                    .rehearsal(score == null ? Score.none() : score.score(simulator, forecaster));
            List<Pool<S>> pools =
                    rehearsal.pools(settings.replicates(), seed.child("pools").child(round));
            pools.forEach(pool -> labelled.putIfAbsent(pool.step(), new LabelledStates<>(features, settings, quiet)));
            // Most labels come from the last round, whose states are those that the splitter will meet.
            int total = round == ScoreSettings.ROUNDS ? settings.points() : settings.points() / 3;
            List<Predictor> predictors = workers.map(pools.size(), index -> {
                Pool<S> pool = pools.get(index);
                Predictor predictor = Objects.requireNonNull(labelled.get(pool.step()))
                        .learn(pool, total, rehearsal, seed.child(total).child(index));
                pool.states().forEach(simulator::release);
                workers.done(1);
                return predictor;
            });
            Map<Integer, Predictor> byStep = new TreeMap<>();
            IntStream.range(0, pools.size())
                    .forEach(index -> byStep.put(pools.get(index).step(), predictors.get(index)));
            score = new LearnedScore(system, withFeatures, settings.strength(), settings.target(), byStep);
            steps += rehearsal.steps()
                    + Math.round(pools.stream()
                            .mapToDouble(pool -> pool.states().size() * features.cost(pool.step()))
                            .sum());
        }
        return new Trained(Objects.requireNonNull(score), steps);
    }

    /**
     * Reads what {@link #archive} gave.
     *
     * @throws dev.longshot.datasets.DataFileException if it is of another kind or a newer format, or an entry is
     *     missing or damaged
     */
    public static LearnedScore from(Npz archive) {
        archive.expect(KIND, FORMAT);
        Map<Integer, Predictor> byStep = new TreeMap<>();
        for (double step : archive.values("steps")) {
            byStep.put((int) step, Predictor.from(archive, (int) step + "_"));
        }
        return new LearnedScore(
                archive.text("system"),
                archive.number("features") != 0,
                archive.number("strength"),
                archive.number("target"),
                byStep);
    }

    /** The whole score as plain arrays. */
    public Npz archive() {
        Npz archive = Npz.empty()
                .stamp(KIND, FORMAT)
                .put("system", system)
                .put("features", withFeatures ? 1 : 0)
                .put("strength", strength)
                .put("target", target)
                .put("steps", Vectors.of(byStep.keySet(), step -> step));
        byStep.forEach((step, predictor) -> predictor.addTo(archive, step + "_"));
        return archive;
    }

    /** The name that it was trained under. */
    public String system() {
        return system;
    }

    /**
     * The score, for the system, the selections and the kind of forecast that it was trained with.
     *
     * @return a score whose values are at most 0. Evaluating it throws {@link IllegalArgumentException} at a time or
     *     with features that it was not trained for, and {@link IllegalStateException} if a feature or prediction is
     *     not finite
     */
    public <S> Score<S> score(Simulator<S> simulator, Optional<Forecaster<S>> forecaster) {
        Features<S> features = new Features<>(simulator, forecaster, withFeatures);
        return new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends S> states, double[] observables, Seed seed) {
                double[][] recent =
                        Collections.nCopies(Score.MEMORY, observables).toArray(double[][]::new);
                return evaluateWithPast(time, states, recent, seed);
            }

            @Override
            public double[] evaluateWithPast(double time, List<? extends S> states, double[][] recent, Seed seed) {
                return values(time, step(time), features.of(step(time), states, recent, seed));
            }

            @Override
            public boolean separable() {
                return true;
            }

            @Override
            public double cost(double time) {
                return features.cost(step(time));
            }

            private int step(double time) {
                return (int) Math.round(time / simulator.timeStep());
            }
        };
    }

    private double[] values(double time, int step, double[][] rows) {
        Predictor predictor = byStep.get(step);
        if (predictor == null || (rows.length > 0 && rows[0].length != predictor.centres().length)) {
            throw new IllegalArgumentException(
                    "this score was trained for " + system + ", and not for this system's selection at time " + time);
        }
        GaussianProcess.Marginals predicted = predictor.predict(rows, ALONE);
        double[] values = new double[rows.length];
        for (int i = 0; i < values.length; i++) {
            double shortfall = strength * (target - predicted.means()[i])
                    - Math.pow(strength * predicted.deviations()[i], 2) / 2;
            if (!Double.isFinite(shortfall)) {
                throw new IllegalStateException("the score's prediction at time " + time + " is "
                        + predicted.means()[i] + " for the features " + Arrays.toString(rows[i])
                        + "; its model is damaged, so train it again");
            }
            values[i] = -Math.max(0, shortfall) - Math.log1p(Math.exp(-Math.abs(shortfall)));
        }
        return values;
    }
}
