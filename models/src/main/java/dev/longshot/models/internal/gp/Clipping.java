package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * Runs whose output says only that the smooth function behind it lies at or beyond a limit, as that of min(1, S/R) does at 1. A
 * process that took them at their word would waver about the limit.
 *
 * @param floor in the output's units; −∞ if there is none
 * @param cap ∞ if there is none
 * @param focus the one threshold that the limits were drawn about; NaN if they are the output's own
 * @param points the scaled points of the runs at or beyond either
 * @param outputs their outputs
 */
public record Clipping(double floor, double cap, double focus, double[][] points, double[] outputs) {
    public static final Clipping NONE = new Clipping(
            Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN, new double[0][], new double[0]);

    /** A run that the process already puts this many deviations beyond the limit tells it nothing. */
    private static final double SURE = 2.5;

    private static final int ROUNDS = 12;

    /** Reads what {@link #addTo} wrote. */
    public static Clipping from(Npz archive, String prefix, int dimension) {
        double[] limits = archive.values(prefix + "limits");
        double[] flat = archive.values(prefix + "clipped_points");
        double[] outputs = archive.values(prefix + "clipped_outputs");
        if (limits.length != 3
                || !(limits[0] < limits[1])
                || flat.length != outputs.length * dimension
                || !Arrays.stream(flat).allMatch(Double::isFinite)) {
            throw archive.damaged("its clipped runs do not fit together");
        }
        double[][] points = new double[outputs.length][];
        Arrays.setAll(points, i -> Arrays.copyOfRange(flat, i * dimension, (i + 1) * dimension));
        return new Clipping(limits[0], limits[1], limits[2], points, outputs);
    }

    public void addTo(Npz archive, String prefix) {
        archive.put(prefix + "limits", floor, cap, focus)
                .put(prefix + "clipped_points", MathArrays.concatenate(points))
                .put(prefix + "clipped_outputs", outputs);
    }

    public double clamp(double output) {
        return Math.max(floor, Math.min(cap, output));
    }

    /**
     * A process of the other runs, given these too. The runs that it finds least likely come first, and each is given the value
     * that is expected of it beyond its limit.
     */
    public GaussianProcess inform(GaussianProcess process, OutputScale scale) {
        GaussianProcess informed = process;
        int[] open = IntStream.range(0, outputs.length).toArray();
        int rounds = process.size() > Fit.MAX_RUNS ? 2 : ROUNDS;
        for (int round = rounds; round > 0 && open.length > 0; round--) {
            List<Guess> doubtful = guesses(informed, scale, open);
            int count = Math.min(GaussianProcess.MAX_POINTS - informed.size(), (doubtful.size() + round - 1) / round);
            if (count > 0) {
                List<Guess> taken = doubtful.subList(0, count);
                double[][] places =
                        taken.stream().map(guess -> points[guess.run]).toArray(double[][]::new);
                informed = informed.given(places, Vectors.of(taken, Guess::value), 0);
            }
            open = doubtful.stream().skip(count).mapToInt(Guess::run).toArray();
        }
        return informed;
    }

    /** @param margin by how many deviations the process expects the run beyond its limit */
    private record Guess(int run, double margin, double value) {}

    private List<Guess> guesses(GaussianProcess process, OutputScale scale, int[] runs) {
        GaussianProcess.Marginals seen = process.marginals(MathEx.slice(points, runs));
        double noise = Math.sqrt(process.covariance().noise());
        List<Guess> guesses = new ArrayList<>();
        for (int i = 0; i < runs.length; i++) {
            int sign = outputs[runs[i]] >= cap ? 1 : -1;
            double limit = scale.standardised(sign > 0 ? cap : floor);
            double deviation = Math.hypot(seen.deviations()[i], noise);
            double margin = sign * (seen.means()[i] - limit) / deviation;
            double excess = margin < -30
                    ? -1 / margin
                    : margin + Normal.STANDARD.density(margin) / Normal.STANDARD.cumulativeProbability(margin);
            // A pole far from the threshold would only distort a process that has the run on the right side of it.
            boolean harmless =
                    margin < -SURE && sign * (seen.means()[i] - scale.standardised(focus)) > SURE * deviation;
            if (margin < SURE && !harmless) {
                guesses.add(new Guess(runs[i], margin, limit + sign * deviation * excess));
            }
        }
        guesses.sort(Comparator.comparingDouble(Guess::margin));
        return guesses;
    }
}
