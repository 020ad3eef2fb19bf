package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.law.DiscreteLaw;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** The joint distribution of a black box's inputs: their own distributions, joined by a Gaussian copula. */
public final class Inputs {
    /** The most inputs that a design can have. */
    public static final int MAX = 100;

    /** The most inputs that there can be, for methods without a surrogate. */
    private static final int MOST = 2_000;

    private static final int BATCH = 1_000;

    private final List<Input> list;
    private final List<Axis> axes;
    private final @Nullable Cholesky correlation;

    private Inputs(List<Input> list, @Nullable Cholesky correlation) {
        if (list.isEmpty() || list.size() > MOST) {
            throw new IllegalArgumentException("give from 1 to " + MOST + " inputs, not " + list.size());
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
     * @throws IllegalArgumentException if there are none, more than 2,000, or two of one name
     */
    public static Inputs of(List<Input> inputs) {
        return new Inputs(inputs, null);
    }

    /**
     * Independent standard normal inputs named x1, x2 and so on.
     *
     * @throws IllegalArgumentException unless the count is from 1 to 2,000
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
        return correlated(matrix, Correlation.COPULA);
    }

    /**
     * These inputs with a matrix of correlations of one kind. Nataf's transform finds the copula that has them.
     *
     * @param matrix a row and a column for each input, in their order
     * @throws IllegalArgumentException unless it has that size, is symmetric and positive definite with ones on its diagonal, and
     *     can be reached by the inputs' laws
     */
    public Inputs correlated(double[][] matrix, Correlation kind) {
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
        Cholesky given =
                factor(matrix, "no distribution has these correlations together: the matrix is not positive definite");
        if (kind == Correlation.COPULA) {
            return new Inputs(list, given);
        }
        String unreachable =
                "these inputs' laws cannot reach these correlations together: the matrix of their normal scores would not be positive definite; weaken the strongest";
        return new Inputs(list, factor(new Copula(list, kind).matrix(matrix), unreachable));
    }

    private static Cholesky factor(double[][] matrix, String fault) {
        return Cholesky.of(MathArrays.concatenate(matrix), matrix.length)
                .orElseThrow(() -> new IllegalArgumentException(fault));
    }

    /**
     * The inputs' own normal scores, Φ⁻¹(F(x)), that some independent draws stand for. {@link Input#quantile} turns each into a value.
     *
     * @param draws one for each input; if they are independent and standard normal, the values have the inputs' joint law
     */
    public double[] correlate(double[] draws) {
        return correlation == null ? draws.clone() : correlation.times(draws);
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
        double[] point = correlate(scores);
        for (int j = 0; j < point.length; j++) {
            point[j] = axes.get(j).scaledFromLinear(list.get(j).law().quantile(point[j]));
        }
        return point;
    }

    double[][] scaledFromScores(double[][] scores) {
        return Vectors.mapRows(scores, this::scaledFromScores);
    }

    double[] scores(double[] scaled) {
        double[] own = Vectors.tabulate(
                scaled.length, j -> list.get(j).normalScore(axes.get(j).linear(scaled[j])));
        return correlation == null ? own : correlation.forward(own);
    }

    /** Whether a point, in the inputs' own units, lies within the bounds in which experiments can be run. */
    public boolean allows(double[] point) {
        return IntStream.range(0, point.length)
                .allMatch(j -> list.get(j).lower() <= point[j]
                        && point[j] <= list.get(j).upper());
    }

    /** A point to run: natural, rounded, within the bounds, and on a discrete input's values. */
    double[] experiment(double[] scaled) {
        return Vectors.tabulate(scaled.length, j -> {
            Input input = list.get(j);
            double rounded = axes.get(j).experiment(scaled[j]);
            return input.law().nearest(Math.max(input.lower(), Math.min(input.upper(), rounded)));
        });
    }

    /** The values that a scaled draw stands for. */
    double[] natural(double[] scaled) {
        return Vectors.tabulate(
                scaled.length, j -> list.get(j).law().nearest(axes.get(j).natural(scaled[j])));
    }

    /** A scaled point, with its discrete inputs moved to their nearest values. */
    double[] feasible(double[] scaled) {
        return Vectors.tabulate(
                scaled.length,
                j -> list.get(j).law() instanceof DiscreteLaw law
                        ? axes.get(j).scaled(law.nearest(axes.get(j).natural(scaled[j])))
                        : scaled[j]);
    }

    /** Whether the inputs take finitely many values together, so that each output has a probability of its own. */
    boolean countable() {
        return list.stream().allMatch(input -> input.law() instanceof DiscreteLaw);
    }

    /** The nearest scaled point within the bounds. */
    static double[] clamped(double[] scaled) {
        return Vectors.map(scaled, value -> Math.max(-1, Math.min(1, value)));
    }

    static boolean inside(double[] scaled) {
        return Arrays.stream(scaled).noneMatch(value -> Math.abs(value) > 1 + 1e-5);
    }

    /** Independent draws from a mixture in normal scores, with exact importance weights. */
    WeightedSample draw(GaussianMixture proposal, int count, Seed seed, Workers workers) {
        Normal standard = Normal.isotropic(new double[dimension()], 1);
        return WeightedSample.join(workers.map((count + BATCH - 1) / BATCH, batch -> {
            double[][] scores = proposal.draw(
                    Math.min(BATCH, count - batch * BATCH), seed.child(batch).random());
            double[] weights = Vectors.tabulate(
                    scores.length,
                    i -> Math.exp(standard.logDensity(scores[i]) - proposal.logDensity(scores[i])) / count);
            return new WeightedSample(scaledFromScores(scores), weights);
        }));
    }

    /** The inputs, in their own units, that some independent standard normal draws give. */
    public double[] point(double[] draws) {
        double[] point = correlate(draws);
        Arrays.setAll(point, j -> list().get(j).quantile(point[j]));
        return point;
    }

    /**
     * The problem of a black box with these inputs, for an {@code Estimator} that makes true runs alone. A run outside the inputs' bounds
     * is not made, and counts as failed.
     */
    public Problem problem(BlackBox box, Event event) {
        return Problem.blackBox(
                dimension(),
                this::point,
                point -> allows(point) && Arrays.stream(point).allMatch(Double::isFinite)
                        ? box.output(point, Seed.of(Arrays.hashCode(point)).child(Double.doubleToLongBits(point[0])))
                        : Double.NaN,
                event);
    }
}
