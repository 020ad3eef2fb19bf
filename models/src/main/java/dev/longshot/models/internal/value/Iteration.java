package dev.longshot.models.internal.value;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.value.ValueRollouts.Episode;
import dev.longshot.models.internal.value.ValueRollouts.Keeping;
import dev.longshot.models.internal.value.ValueRollouts.Scores;
import dev.longshot.models.internal.value.ValueRollouts.Start;
import dev.longshot.models.internal.value.ValueRollouts.Stop;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stepper;
import dev.longshot.sampling.internal.population.Branching;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Fits a {@link ValueScore} in rounds. Each runs the splitter under the score so far, and then fits every selection's value again,
 * from the last to the first. A pick's label is the mean of the next value over its own tries, so labels cost no further runs.
 *
 * @param cloner the splitter's
 * @param runs the trajectories that all the rounds may take
 */
public record Iteration(
        ForecastFeatures forecastFeatures,
        Cloner<double[]> cloner,
        ValueScore.Timing timing,
        Branching branching,
        Reward reward,
        int runs) {
    private static final int ROUNDS = 4;
    static final int PARTICLES = 64;

    /** After the first round, one episode in this many begins at a selection, from states that ended far out. */
    private static final int REPLAYED = 3;

    private static final int FURTHEST = 8;

    /** A target is held back to where this percentile of a round's particles ended, so that there is something to learn from. */
    private static final double REACHED_PERCENT = 99;

    /** The initial particles that a fit has in all, however few runs it is allowed. */
    public static int fewestParticles() {
        return (ROUNDS + 1) * PARTICLES;
    }

    /** The score, and the solver steps that it took. */
    public Stage.Done<ValueScore> fit(String system, Seed seed, Workers workers) {
        ArraySimulator simulator = forecastFeatures.simulator();
        Stepper stepper = new Stepper(simulator, workers);
        List<double[]> some = stepper.start(PARTICLES, seed.child("digest"));
        stepper.advance(some, 0, simulator.steps(), seed.child("digest"));
        ValueRollouts rollouts = rollouts(StateFeatures.of(simulator, some));
        int count = (int)
                Math.max(1, (runs - PARTICLES) * (double) simulator.steps() / (ROUNDS * PARTICLES * rollouts.cost()));
        List<Episode> episodes = new ArrayList<>();
        Scores scores = (selection, rows) -> new double[rows.size()];
        List<Episode> latest = List.of();
        for (int round = 0; ; round++) {
            latest = round(rollouts, scores, count, latest, seed.child(round), workers);
            episodes.addAll(latest);
            double[] signed = latest.stream()
                    .flatMapToDouble(episode -> Arrays.stream(episode.finals()))
                    .map(value -> reward.sign() * value)
                    .toArray();
            Reward reached = reward.within(reward.sign() * StatUtils.percentile(signed, REACHED_PERCENT));
            List<Value> values = values(episodes, reached, seed.child("fit").child(round), workers);
            ValueScore score = new ValueScore(system, timing, rollouts.features(), values, List.of());
            if (round == ROUNDS - 1) {
                return new Stage.Done<>(score, (long) PARTICLES * simulator.steps() + Episode.steps(episodes));
            }
            scores = score::scores;
        }
    }

    ValueRollouts rollouts(StateFeatures features) {
        return new ValueRollouts(forecastFeatures, features, cloner, timing.steps(), branching);
    }

    /** Fresh states at time 0. */
    Start fresh(Seed seed, Workers workers) {
        return new Start(
                new Stepper(forecastFeatures.simulator(), workers).start(PARTICLES, seed.child("start")), 0, 0);
    }

    /** A state that lasts carries much of a tail, and is met too seldom early on for its worth to be learned there; hence the replays. */
    private List<Episode> round(
            ValueRollouts rollouts, Scores scores, int count, List<Episode> before, Seed seed, Workers workers) {
        List<double[]> far = before.stream()
                .filter(episode -> episode.stops().size() == timing.steps().length)
                .flatMap(episode -> episode.furthest().stream())
                .toList();
        return workers.map(count, index -> {
            Seed own = seed.child(index);
            int selection = index / REPLAYED % Math.max(1, timing.steps().length - 2);
            boolean replayed = !far.isEmpty() && index % REPLAYED == REPLAYED - 1;
            Supplier<Start> start = () -> replayed ? replay(far, selection, own) : fresh(own, workers);
            return rollouts.once(
                    start, scores, new Keeping(false, replayed ? 0 : FURTHEST, reward.sign()), own, workers);
        });
    }

    private Start replay(List<double[]> far, int selection, Seed seed) {
        IntStream picks = seed.random().ints(PARTICLES, 0, far.size());
        return new Start(picks.mapToObj(i -> far.get(i).clone()).toList(), timing.steps()[selection], selection);
    }

    private List<Value> values(List<Episode> episodes, Reward reached, Seed seed, Workers workers) {
        int selections = timing.steps().length;
        int tries = branching.tries();
        List<Value> values = new ArrayList<>();
        List<Episode> present = episodes;
        List<double[]> labels = episodes.stream()
                .map(episode -> Arrays.stream(episode.finals()).map(reached::of).toArray())
                .toList();
        for (int back = 1; back <= selections; back++) {
            int depth = back;
            List<double[]> picked = present.stream()
                    .map(episode -> episode.stops().get(episode.stops().size() - depth))
                    .flatMap(stop -> Arrays.stream(stop.picks()).mapToObj(stop.rows()::get))
                    .toList();
            double[] targets = labels.stream().flatMapToDouble(Arrays::stream).toArray();
            Value value = Value.fit(picked, targets, seed.child(back));
            values.add(0, value);
            List<Episode> earlier = present.stream()
                    .filter(episode -> episode.stops().size() > depth)
                    .toList();
            labels = workers.map(earlier.size(), index -> {
                List<Stop> own = earlier.get(index).stops();
                double[] logs = value.at(own.get(own.size() - depth).rows());
                double[] worth = Arrays.stream(logs).map(StrictMath::exp).toArray();
                return Vectors.tabulate(worth.length / tries, pick -> StatUtils.mean(worth, pick * tries, tries));
            });
            present = earlier;
        }
        return List.copyOf(values);
    }
}
