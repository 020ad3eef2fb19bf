package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Mixture;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The joint distribution of a black box's inputs: their own distributions, joined by a Gaussian copula. */
public final class Inputs {
    /** The most inputs that a design can have. */
    public static final int MAX = 100;

    private static final int BATCH = 1_000;

    private final List<Input> list;
    private final List<Axis> axes;
    private final @Nullable Cholesky correlation;

    private Inputs(List<Input> list, @Nullable Cholesky correlation) {
        if (list.isEmpty() || list.size() > MAX) {
            throw new IllegalArgumentException("give from 1 to " + MAX + " inputs, not " + list.size());
        }
        Set<String> seen = new HashSet<>();
        for (Input input : list) {
            if (!seen.add(input.name())) {
                throw new IllegalArgumentException("two inputs are named " + input.name());
            }
        }
        this.list = List.copyOf(list);
        this.axes = list.stream().map(Input::axis).toList();
        this.correlation = correlation;
    }

    /**
     * Independent inputs.
     *
     * @throws IllegalArgumentException if there are none, more than {@link #MAX}, or two of one name
     */
    public static Inputs of(List<Input> inputs) {
        return new Inputs(inputs, null);
    }

    /**
     * Independent standard normal inputs named x1, x2 and so on.
     *
     * @throws IllegalArgumentException unless the count is from 1 to {@link #MAX}
     */
    public static Inputs standardNormal(int count) {
        return of(IntStream.rangeClosed(1, count)
                .mapToObj(j -> Input.normal("x" + j, 0, 1))
                .toList());
    }

    /** The inputs of {@link BlackBox#borehole}. */
    public static Inputs borehole() {
        return of(List.of(
                Input.normal("rw", 0.1, 0.0161812).truncated(0.05, 0.15),
                Input.lognormal("r", 7.71, 1.0056).truncated(100, 50_000),
                Input.uniform("Tu", 63_070, 115_600),
                Input.uniform("Hu", 990, 1_110),
                Input.uniform("Tl", 63.1, 116),
                Input.uniform("Hl", 700, 820),
                Input.uniform("L", 1_120, 1_680),
                Input.uniform("Kw", 9_855, 12_045)));
    }

    /**
     * These inputs with a matrix of correlations between their normal scores; for normal inputs, between themselves.
     *
     * @param matrix a row and a column for each input, in their order
     * @throws IllegalArgumentException unless it has that size, and is symmetric and positive definite with ones on
     *     its diagonal
     */
    public Inputs correlated(double[][] matrix) {
        int size = dimension();
        if (matrix.length != size || Arrays.stream(matrix).anyMatch(row -> row.length != size)) {
            throw new IllegalArgumentException(
                    "the matrix needs " + size + " rows of " + size + " numbers, one for each input");
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                if (matrix[i][j] != (i == j ? 1 : matrix[j][i])) {
                    throw new IllegalArgumentException(
                            "the matrix must be symmetric, with ones on its diagonal; see row " + (i + 1) + ", column "
                                    + (j + 1));
                }
            }
        }
        return new Inputs(
                list,
                Cholesky.of(
                                Arrays.stream(matrix)
                                        .flatMapToDouble(Arrays::stream)
                                        .toArray(),
                                size)
                        .orElseThrow(
                                () -> new IllegalArgumentException(
                                        "no distribution has these correlations together: the matrix is not positive definite")));
    }

    /** The inputs, in the order of a point's values. */
    public List<Input> list() {
        return list;
    }

    /** Their names. */
    public List<String> names() {
        return list.stream().map(Input::name).toList();
    }

    /** How many there are. */
    public int dimension() {
        return list.size();
    }

    List<Axis> axes() {
        return axes;
    }

    double[] scaledFromScores(double[] scores) {
        double[] point = correlation == null ? scores.clone() : correlation.times(scores);
        for (int j = 0; j < point.length; j++) {
            point[j] = axes.get(j).scaledFromLinear(list.get(j).linearQuantile(point[j]));
        }
        return point;
    }

    double[][] scaledFromScores(double[][] scores) {
        return Arrays.stream(scores).map(this::scaledFromScores).toArray(double[][]::new);
    }

    double[] scores(double[] scaled) {
        double[] own = new double[scaled.length];
        Arrays.setAll(own, j -> list.get(j).normalScore(axes.get(j).linear(scaled[j])));
        return correlation == null ? own : correlation.forward(own);
    }

    /** Whether a natural point is one that can be run. */
    boolean allows(double[] point) {
        return IntStream.range(0, point.length)
                .allMatch(j -> list.get(j).lower() <= point[j]
                        && point[j] <= list.get(j).upper());
    }

    /** A point to run: natural, rounded, and within the bounds. */
    double[] experiment(double[] scaled) {
        double[] point = new double[scaled.length];
        Arrays.setAll(
                point,
                j -> Math.max(
                        list.get(j).lower(),
                        Math.min(list.get(j).upper(), axes.get(j).experiment(scaled[j]))));
        return point;
    }

    /** The nearest scaled point within the bounds. */
    static double[] clamped(double[] scaled) {
        return Arrays.stream(scaled)
                .map(value -> Math.max(-1, Math.min(1, value)))
                .toArray();
    }

    static boolean inside(double[] scaled) {
        for (double value : scaled) {
            if (Math.abs(value) > 1 + 1e-5) {
                return false;
            }
        }
        return true;
    }

    /** Independent draws from a mixture in normal scores, with exact importance weights. */
    WeightedSample draw(Mixture proposal, int count, Seed seed, Workers workers) {
        Normal standard = Normal.round(new double[dimension()], 1);
        return WeightedSample.join(workers.map((count + BATCH - 1) / BATCH, batch -> {
            double[][] scores = proposal.draw(
                    Math.min(BATCH, count - batch * BATCH), seed.child(batch).random());
            return new WeightedSample(
                    scaledFromScores(scores),
                    Arrays.stream(scores)
                            .mapToDouble(
                                    point -> Math.exp(standard.logDensity(point) - proposal.logDensity(point)) / count)
                            .toArray());
        }));
    }
}
