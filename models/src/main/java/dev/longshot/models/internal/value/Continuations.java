package dev.longshot.models.internal.value;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.value.ValueRollouts.Episode;
import dev.longshot.models.internal.value.ValueRollouts.Keeping;
import dev.longshot.models.internal.value.ValueRollouts.Start;
import dev.longshot.models.internal.value.ValueRollouts.Stop;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.population.Branching;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Corrects a score from the truth. At each selection a few candidates are continued to the horizon, each by a small splitter of its own,
 * and a Gaussian process learns by how much their values were wrong.
 *
 * @param points the candidates of each selection that are continued
 * @param chosen whether the Q-criterion chooses them; otherwise they are drawn at random
 */
public record Continuations(Iteration iteration, int points, boolean chosen) {
    /** The runs whose candidates are chosen from. */
    private static final int EPISODES = 6;

    private static final int PARTICLES = 8;

    /** The points are chosen in this many batches, with a new fit after each. */
    private static final int BATCHES = 3;

    /** One lucky continuation is not let rule a fit. */
    private static final double LARGEST_RATIO = 8;

    private static final Packing<double[]> OUTCOME =
            new Packing<>(Packet::add, Packet::next, outcome -> Math.round(outcome[1]));

    /** The most that it can take, in replicates of one initial particle. */
    public static double particles(int points, int selections) {
        return EPISODES * Iteration.PARTICLES + (double) PARTICLES * points * selections;
    }

    /** The corrected score, and the solver steps that it took. */
    public Stage.Done<ValueScore> correct(ValueScore score, Seed seed, Workers workers) {
        ValueRollouts rollouts = iteration.rollouts(score.features());
        List<Episode> episodes = workers.map(EPISODES, index -> {
            Seed own = seed.child(index);
            return rollouts.once(
                    () -> iteration.fresh(own, workers), score::scores, new Keeping(true, 0, 1), own, workers);
        });
        List<Stage.Done<ValueCorrection>> found = workers.map(rollouts.steps().length, k -> {
            List<Stop> stops =
                    episodes.stream().map(episode -> episode.stops().get(k)).toList();
            return correction(score, k, stops, seed.child("selection").child(k), workers);
        });
        return new Stage.Done<>(
                score.corrected(found.stream().map(Stage.Done::value).toList()),
                Episode.steps(episodes)
                        + found.stream().mapToLong(Stage.Done::steps).sum());
    }

    private Stage.Done<ValueCorrection> correction(
            ValueScore score, int selection, List<Stop> stops, Seed seed, Workers workers) {
        List<double[]> rows =
                stops.stream().flatMap(stop -> stop.rows().stream()).toList();
        List<double[]> states =
                stops.stream().flatMap(stop -> stop.states().stream()).toList();
        double[] weights = stops.stream()
                .flatMapToDouble(stop -> Arrays.stream(stop.weights()))
                .toArray();
        Value value = score.values().get(selection);
        double[] logs = value.at(rows);
        double[][] pool = ValueCorrection.inputs(value, rows, logs);
        List<double[]> inputs = new ArrayList<>();
        double[] ratios = {};
        double cost = 0;
        ValueCorrection correction = null;
        for (int batch = 0; correction == null || batch < BATCHES; batch++) {
            Seed stream = seed.child(batch);
            int count = points * (batch + 1) / BATCHES - inputs.size();
            int[] picks = chosen
                            && correction != null
                            && correction.predictor().process().isPresent()
                    ? correction.predictor().mostTelling(pool, weights, logs, 1, count, stream)
                    : stream.random().ints(count, 0, pool.length).toArray();
            List<double[]> outcomes = workers.map(count, i -> {
                // Which state is asked for may depend on a fit, and so on the processor.
                Seed own = stream.child(i).child(picks[i]);
                double[] state = states.get(picks[i]);
                return workers.ledger().once(own, OUTCOME, () -> continued(score, selection, state, own, workers));
            });
            ratios = Arrays.copyOf(ratios, inputs.size() + count);
            for (int i = 0; i < count; i++) {
                ratios[inputs.size()] = Math.min(LARGEST_RATIO, outcomes.get(i)[0] / StrictMath.exp(logs[picks[i]]));
                inputs.add(pool[picks[i]]);
            }
            cost += outcomes.stream().mapToDouble(outcome -> outcome[1]).sum();
            correction =
                    ValueCorrection.fit(pool, inputs.toArray(double[][]::new), ratios, stream.child("fit"), workers);
        }
        return new Stage.Done<>(correction, Math.round(cost));
    }

    /** An unbiased estimate of a picked candidate's reward, and its solver steps. */
    private double[] continued(ValueScore score, int selection, double[] state, Seed seed, Workers workers) {
        ForecastFeatures forecasts = iteration.forecastFeatures();
        int[] steps = iteration.timing().steps();
        int tries = iteration.branching().tries();
        ValueRollouts rollouts = new ValueRollouts(
                forecasts, score.features(), iteration.cloner(), steps, new Branching(1, tries, false));
        int step = steps[selection];
        int count = selection == steps.length - 1 ? 1 : PARTICLES;
        List<double[]> copies = tries == 1
                ? rollouts.clones(
                        List.of(state), new double[] {forecasts.simulator().observe(state)}, PARTICLES, step, seed)
                : Stream.generate(state::clone).limit(count).toList();
        Start start = new Start(copies, step, selection + 1);
        Episode episode = rollouts.run(start, score::scores, new Keeping(false, 0, 1), seed, workers);
        return new double[] {
            IntStream.range(0, episode.finals().length)
                    .mapToDouble(i -> episode.weights()[i] * iteration.reward().of(episode.finals()[i]))
                    .sum(),
            episode.cost()
        };
    }
}
