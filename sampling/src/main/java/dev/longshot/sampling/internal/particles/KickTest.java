package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.splitting.PairedSums;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The paired test of a steered population's large kicks. Two runs start from one state, one of them takes every kick, and their outcomes
 * are compared.
 *
 * @param rules of a system whose runs cost little, and which nothing ends early
 * @param event whose thresholds are also compared directly
 * @param kicks their steps
 * @param cloners gives the kicks for a population
 */
record KickTest(PathRules rules, Event event, double[] kicks, Function<List<Run>, Optional<Cloner<double[]>>> cloners) {
    /** The pairs that are advanced together. */
    static final int GROUP = 128;

    /** The steps of one pair. */
    double stepsEach() {
        return 2 * rules.end - kicks[0];
    }

    /** @param size is only recorded */
    Stage.Done<PairedTest> run(int groups, double size, Seed seed, Workers workers) {
        long each = Math.round(stepsEach());
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, rows -> rows.length * each);
        List<double[]> pairs = workers
                .map(
                        groups,
                        group -> workers.ledger()
                                .once(seed.child(group), packing, () -> outcomes(seed.child(group), workers)))
                .stream()
                .flatMap(Arrays::stream)
                .filter(pair -> Double.isFinite(pair[0] + pair[1]))
                .toList();
        PairedSums scale = PairedSums.of(event, Vectors.of(pairs, pair -> pair[0]));
        List<double[]> sums = pairs.stream()
                .map(pair -> {
                    double[] row = new double[scale.width()];
                    scale.add(pair[0], false, row);
                    scale.add(pair[1], true, row);
                    return row;
                })
                .toList();
        return new Stage.Done<>(
                pairs.size() < 2 ? PairedTest.wrecked(size) : scale.compared(size, sums, pairs.size()),
                each * groups * GROUP);
    }

    /** For each pair, the outcome without the kicks and with them. */
    private double[][] outcomes(Seed seed, Workers workers) {
        Propagator propagator = new Propagator(rules, seed, Double.POSITIVE_INFINITY, workers);
        List<Run> plain = propagator.start(GROUP, false);
        propagator.move(plain, kicks[0], Propagator.NEVER);
        List<Run> moved = plain;
        for (int k = 0; k < kicks.length; k++) {
            moved = propagator.copies(moved, cloners.apply(moved));
            propagator.move(moved, k + 1 < kicks.length ? kicks[k + 1] : rules.end, Propagator.NEVER);
        }
        propagator.move(plain, rules.end, Propagator.NEVER);
        propagator.report();
        List<Run> kicked = moved;
        return IntStream.range(0, GROUP)
                .mapToObj(i -> new double[] {rules.sign * plain.get(i).height, rules.sign * kicked.get(i).height})
                .toArray(double[][]::new);
    }
}
