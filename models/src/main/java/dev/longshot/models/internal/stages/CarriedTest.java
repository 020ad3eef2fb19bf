package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.internal.plan.PairedTest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A paired test that travels in its restorer's file. It measures the network and not a run, so a later run with the same moves need not repeat it.
 *
 * @param conditions a hash of the network, the system, the tail, and the moves' size and times
 * @param thresholds those that were compared
 * @param runs the trajectories that it took
 */
record CarriedTest(String conditions, List<Double> thresholds, int runs, PairedTest test) {
    private static final String CONDITIONS = "paired_conditions";
    private static final String THRESHOLDS = "paired_thresholds";
    private static final String SUMMARY = "paired_summary";
    private static final String DIRECT = "paired_direct";

    /** The test in a restorer's archive, if it has one. */
    static Optional<CarriedTest> in(Npz archive) {
        if (!archive.has(CONDITIONS)) {
            return Optional.empty();
        }
        double[] summary = archive.values(SUMMARY);
        double[] direct = archive.has(DIRECT) ? archive.values(DIRECT) : new double[0];
        if (summary.length != 5
                || direct.length % 3 != 0
                || !DoubleStream.concat(Arrays.stream(summary), Arrays.stream(direct))
                        .allMatch(Double::isFinite)) {
            throw archive.damaged("its paired test has values that are not finite, or that do not fit together");
        }
        List<PairedTest.Direct> levels = IntStream.range(0, direct.length / 3)
                .mapToObj(i -> new PairedTest.Direct(direct[3 * i], direct[3 * i + 1], direct[3 * i + 2]))
                .toList();
        PairedTest test = new PairedTest(summary[1], summary[2], summary[3], (long) summary[4], levels);
        String conditions = archive.text(CONDITIONS);
        List<Double> thresholds =
                Arrays.stream(archive.values(THRESHOLDS)).boxed().toList();
        return Optional.of(new CarriedTest(conditions, thresholds, (int) summary[0], test));
    }

    void addTo(Npz archive) {
        archive.put(CONDITIONS, conditions)
                .put(THRESHOLDS, thresholds.stream().mapToDouble(level -> level).toArray())
                .put(SUMMARY, runs, test.size(), test.shift(), test.error(), (double) test.readings());
        if (!test.direct().isEmpty()) {
            archive.put(
                    DIRECT,
                    test.direct().stream()
                            .map(level -> new double[] {level.threshold(), level.change(), level.error()})
                            .toArray(double[][]::new));
        }
    }

    /** Whether it is as large as a test of so many runs, and looked at all these thresholds. */
    boolean covers(int wantedRuns, List<Double> wanted) {
        return runs >= wantedRuns && thresholds.containsAll(wanted);
    }

    /** The test, as far as it concerns these thresholds. */
    PairedTest at(List<Double> wanted) {
        List<PairedTest.Direct> levels = test.direct().stream()
                .filter(level -> wanted.contains(level.threshold()))
                .toList();
        return new PairedTest(test.size(), test.shift(), test.error(), test.readings(), levels);
    }
}
