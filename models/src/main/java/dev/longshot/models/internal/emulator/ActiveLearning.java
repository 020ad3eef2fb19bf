package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.score.Predictor;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.emulation.StandIn;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.particles.PlainStates;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Chooses short true runs that teach an emulator the tail. The emulator offers many starts, each with its forecast. A Gaussian process
 * predicts the true peak from that forecast, and the Q-criterion picks the starts whose peak is both rare and uncertain.
 *
 * @param sign that of the event's tail
 * @param chosen whether the Q-criterion picks; otherwise the starts are drawn at random
 */
record ActiveLearning(
        ArraySimulator system, ArraySimulator emulator, Emulation.Examples examples, int sign, boolean chosen) {
    /** A forecast is read this many times, and at most the second number of passes apart. A true run is as long. */
    private static final int READINGS = 3;

    private static final int SPACING = 8;

    /** Each emulated run offers this many starts. There are at most the second number of runs, and the third of values. */
    private static final int STARTS = 8;

    private static final int MOST_RUNS = 2_048;
    private static final int MOST_VALUES = 1 << 23;
    private static final int GROUP = 32;

    /** The runs start near true states with at most this many values in all. */
    private static final int MOST_KNOWN = 1 << 25;

    /** The starts are picked in this many batches, with a new fit after each; and there are at most the second number. */
    private static final int BATCHES = 6;

    private static final int MOST_PICKS = 600;

    /** A start, and the heights of its forecast from there on. */
    private record Offer(double[] state, double[] heights) {}

    /** The emulator's steps for the offers. */
    long emulatorSteps() {
        return (long) groups() * GROUP * spacing() * (2 * READINGS + STARTS - 1);
    }

    /** The true runs, at the examples' interval. They take the steps of at most this many whole ones. */
    Stage.Done<PlainStates> run(int trajectories, Seed seed, Workers workers) {
        List<Offer> offers = offers(seed.child("offers"), workers);
        double[][] pool = offers.stream().map(Offer::heights).toArray(double[][]::new);
        int total = (int) Math.min(MOST_PICKS, (long) trajectories * system.steps() / length());
        Packing<List<double[][]>> packing = new Packing<>(
                (packet, runs) -> packet.addAll(runs, Packet::addRows),
                packet -> packet.nextAll(Packet::nextRows),
                runs -> (long) runs.size() * length());
        List<double[][]> runs = new ArrayList<>();
        List<double[]> inputs = new ArrayList<>();
        List<Double> peaks = new ArrayList<>();
        for (int batch = 0; batch < BATCHES; batch++) {
            int count = total * (batch + 1) / BATCHES - total * batch / BATCHES;
            int[] picks = picks(
                    pool,
                    inputs.toArray(double[][]::new),
                    Vectors.of(peaks, peak -> peak),
                    count,
                    seed.child(batch),
                    workers);
            // Which starts are picked depends on a fit, and so on the processor.
            Seed own = seed.child(batch).child(Arrays.hashCode(picks));
            List<double[][]> made = workers.ledger()
                    .once(
                            own,
                            packing,
                            () -> trueRuns(
                                    Arrays.stream(picks)
                                            .mapToObj(i -> offers.get(i).state.clone())
                                            .toList(),
                                    own,
                                    workers));
            for (int i = 0; i < count; i++) {
                double[] heights = Vectors.scaled(system.observeAll(List.of(made.get(i))), sign);
                if (Arrays.stream(heights).allMatch(Double::isFinite)) {
                    runs.add(made.get(i));
                    inputs.add(pool[picks[i]]);
                    peaks.add(Moments.max(heights));
                }
            }
        }
        return new Stage.Done<>(new PlainStates(runs.toArray(double[][][]::new)), (long) total * length());
    }

    private int[] picks(double[][] pool, double[][] inputs, double[] peaks, int count, Seed seed, Workers workers) {
        return Optional.of(inputs)
                .filter(known -> chosen && known.length > READINGS + 2)
                .map(known ->
                        Predictor.linear(pool, known, peaks).withProcess(known, peaks, seed.child("fit"), workers))
                .filter(predictor -> predictor.process().isPresent())
                .map(predictor -> predictor.mostTelling(
                        pool, Vectors.tabulate(pool.length, any -> 1), predictor.means(pool), 1, count, seed))
                .orElseGet(() -> seed.random().ints(count, 0, pool.length).toArray());
    }

    private List<Offer> offers(Seed seed, Workers workers) {
        int times = examples.states().get(0).size();
        long all = (long) examples.states().size() * times;
        long count = Math.min(all, Math.max(2, MOST_KNOWN / system.dimension()));
        double[][] known = LongStream.range(0, count)
                .map(k -> k * all / count)
                .mapToObj(place -> examples.states().get((int) (place / times)).get((int) (place % times)))
                .toArray(double[][]::new);
        StandIn standIn = new StandIn(emulator, system.symmetry(), READINGS * spacing(), known, known);
        return workers.map(groups(), group -> offers(standIn, seed.child(group))).stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<Offer> offers(StandIn standIn, Seed seed) {
        List<double[]> states =
                standIn.startAll(IntStream.range(0, GROUP).mapToObj(seed::child).toList());
        List<List<double[]>> kept = new ArrayList<>();
        List<double[]> heights = new ArrayList<>();
        for (int time = 0; time < STARTS + READINGS; time++) {
            standIn.advance(
                    states,
                    0,
                    time == 0 ? standIn.steps() : spacing(),
                    seed.child("steps").child(time)::child);
            kept.add(states.stream().map(double[]::clone).toList());
            heights.add(Vectors.scaled(standIn.observeAll(states), sign));
        }
        return IntStream.range(0, STARTS * GROUP)
                .mapToObj(i -> new Offer(
                        kept.get(i / GROUP).get(i % GROUP),
                        Vectors.tabulate(READINGS + 1, reading -> heights.get(i / GROUP + reading)[i % GROUP])))
                .toList();
    }

    /** They end at the horizon. */
    private List<double[][]> trueRuns(List<double[]> states, Seed seed, Workers workers) {
        int interval = examples.interval();
        double[][][] runs = new double[states.size()][length() / interval + 1][];
        for (int time = 0; time <= length() / interval; time++) {
            int at = system.steps() - length() + time * interval;
            if (time > 0) {
                new Stepper(system, workers).advance(states, at - interval, at, seed.child(time));
            }
            for (int i = 0; i < runs.length; i++) {
                runs[i][time] = states.get(i).clone();
            }
        }
        return List.of(runs);
    }

    /** The system's steps in a true run. */
    private int length() {
        return READINGS * spacing() * (int) Math.round(emulator.timeStep() / system.timeStep());
    }

    private int spacing() {
        return Math.max(1, Math.min(SPACING, emulator.steps() / (2 * READINGS)));
    }

    private int groups() {
        return Math.max(1, Math.min(MOST_RUNS, MOST_VALUES / STARTS / system.dimension()) / GROUP);
    }
}
