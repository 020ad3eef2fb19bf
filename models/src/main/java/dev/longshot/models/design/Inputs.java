package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.law.DiscreteLaw;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/**
 * The joint distribution of a black box's inputs: their own distributions, joined by a Gaussian copula. One may depend on the values of others,
 * and the whole may be cut to where some constraints hold.
 */
public final class Inputs {
    /** The most inputs that a design can have. */
    public static final int MAX = 100;

    /** The most inputs that there can be, for methods without a surrogate. */
    private static final int MOST = 2_000;

    private static final int BATCH = 1_000;

    private final List<Input> list;
    private final List<Axis> axes;
    private final @Nullable Cholesky correlation;

    /** Each comes after those that it depends on. */
    private final List<Dependence> dependences;

    private final List<ToDoubleFunction<double[]>> constraints;
    private @Nullable Feasible feasible;

    private Inputs(
            List<Input> list,
            @Nullable Cholesky correlation,
            List<Dependence> dependences,
            List<ToDoubleFunction<double[]>> constraints) {
        this.dependences = dependences;
        this.constraints = constraints;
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
        return new Inputs(inputs, null, List.of(), List.of());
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
        if (!dependences.isEmpty()) {
            throw new IllegalArgumentException("give the correlations before the laws that depend on other inputs");
        }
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
            return new Inputs(list, given, dependences, constraints);
        }
        String unreachable =
                "these inputs' laws cannot reach these correlations together: the matrix of their normal scores would not be positive definite; weaken the strongest";
        return new Inputs(list, factor(new Copula(list, kind).matrix(matrix), unreachable), dependences, constraints);
    }

    /**
     * These inputs, of which one now has a law that depends on the values of others. Give first the laws of those others.
     *
     * @param name the input; its present law should be that for usual values of the others
     * @param law from a point, of which it may read only the values of the parents. Where it throws for a rare point, the law of the nearest
     *     point towards the centre is taken; what it throws for a usual one is passed on
     * @throws IllegalArgumentException if a name is unknown, the input is correlated, or the laws are not given in their order
     */
    public Inputs conditional(String name, List<String> parents, Function<double[], Input> law) {
        int index = names().indexOf(name);
        if (index < 0 || parents.contains(name) || !names().containsAll(parents)) {
            throw new IllegalArgumentException(name + " and " + parents + " must be different inputs among " + names());
        }
        if (dependences.stream()
                .anyMatch(other -> other.input() == index || other.ancestors().contains(index))) {
            throw new IllegalArgumentException("give the law of " + name + " once, and before those that depend on it");
        }
        if (!Arrays.equals(direction(index, true), direction(index, false))) {
            throw new IllegalArgumentException(
                    "the law of " + name + " depends on other inputs, so it cannot have a correlation too");
        }
        Set<Integer> ancestors =
                new HashSet<>(parents.stream().map(names()::indexOf).toList());
        for (int k = dependences.size() - 1; k >= 0; k--) {
            ancestors.addAll(
                    ancestors.contains(dependences.get(k).input())
                            ? dependences.get(k).ancestors()
                            : Set.of());
        }
        Dependence added = new Dependence(index, ancestors, law, point(new double[dimension()]));
        List<Input> changed = new ArrayList<>(list);
        changed.set(index, added.marginal(this));
        return new Inputs(
                changed,
                correlation,
                Stream.concat(dependences.stream(), Stream.of(added)).toList(),
                constraints);
    }

    /**
     * These inputs, given that a constraint holds. A design makes no run elsewhere.
     *
     * @param margin of a point: 0 or more where the constraint holds, and the more negative the further it is from holding
     * @throws IllegalArgumentException if fewer than about 1 draw in 20,000 meets all the constraints
     */
    public Inputs constrained(ToDoubleFunction<double[]> margin) {
        Inputs cut = new Inputs(
                list,
                correlation,
                dependences,
                Stream.concat(constraints.stream(), Stream.of(margin)).toList());
        int hits = Feasible.of(cut, Feasible.FEWEST_HITS).draws().size();
        if (hits < Feasible.FEWEST_HITS) {
            throw new IllegalArgumentException((hits == 0
                            ? "no draw of the inputs meets it"
                            : "fewer than 1 draw of the inputs in 20,000 meets it")
                    + (constraints.isEmpty() ? "" : " together with the constraints before it")
                    + "; widen it, or write one input as a formula of the others");
        }
        return cut;
    }

    /** Whether there is a constraint. */
    public boolean constrained() {
        return !constraints.isEmpty();
    }

    /** How far a point is from meeting the constraints; 0 if it does. */
    public double violation(double[] point) {
        double sum = 0;
        for (ToDoubleFunction<double[]> constraint : constraints) {
            double margin = constraint.applyAsDouble(point);
            sum += margin >= 0 ? 0 : Double.isNaN(margin) ? 1 : -margin;
        }
        return sum;
    }

    /** The probability that the constraints hold, under the law that is not cut to them. */
    public Estimate feasibility() {
        return constrained() ? feasible().probability() : new Estimate(0, 1, 0, 1, 1, List.of());
    }

    /**
     * An estimate whose interval also allows for the uncertainty of the {@linkplain Input#fitted fitted} laws. A design does this by itself.
     *
     * @param event some points that are drawn from the inputs' law, given the event
     */
    public Estimate withLawUncertainty(Estimate estimate, double[][] event) {
        return new LawUncertainty(this)
                .widen(estimate, new WeightedSample(event, Vectors.tabulate(event.length, i -> 1)));
    }

    private synchronized Feasible feasible() {
        if (feasible == null) {
            feasible = Feasible.of(this);
        }
        return feasible;
    }

    /** Plain draws that meet the constraints, of which there must be one. */
    List<double[]> feasibleDraws() {
        return feasible().draws();
    }

    /** These inputs, followed by some standard normal ones. */
    Inputs and(int count) {
        if (count == 0) {
            return this;
        }
        int size = dimension() + count;
        List<Input> all = new ArrayList<>(list);
        IntStream.range(0, count).forEach(k -> all.add(Input.normal("\0" + k, 0, 1)));
        double[] factor = Vectors.tabulate(
                size * size,
                k -> correlation != null && k / size < dimension() && k % size < dimension()
                        ? correlation.factor()[k / size * dimension() + k % size]
                        : k % (size + 1) == 0 ? 1 : 0);
        Function<double[], double[]> own = point -> Arrays.copyOf(point, dimension());
        Inputs more = new Inputs(
                all,
                correlation == null ? null : new Cholesky(factor, size),
                dependences.stream()
                        .map(one -> new Dependence(
                                one.input(),
                                one.ancestors(),
                                one.law().compose(own),
                                Arrays.copyOf(one.centre(), size)))
                        .toList(),
                constraints.stream()
                        .<ToDoubleFunction<double[]>>map(margin -> point -> margin.applyAsDouble(own.apply(point)))
                        .toList());
        if (constrained()) {
            ContinuousSampler gaussian =
                    ZigguratSampler.NormalizedGaussian.of(Seed.of(count).random());
            more.feasible = new Feasible(
                    feasibility(),
                    feasibleDraws().stream()
                            .map(draws -> Vectors.tabulate(size, j -> j < draws.length ? draws[j] : gaussian.sample()))
                            .toList());
        }
        return more;
    }

    boolean correlated() {
        return correlation != null;
    }

    boolean dependent(int input) {
        return dependences.stream().anyMatch(one -> one.input() == input);
    }

    /** For each input, whether it is a category. */
    boolean[] nominal() {
        boolean[] nominal = new boolean[dimension()];
        IntStream.range(0, dimension())
                .forEach(j -> nominal[j] = !list.get(j).categories().isEmpty());
        return nominal;
    }

    /**
     * A unit vector in the space of the independent draws.
     *
     * @param alone for the one along which an input's score changes and no other's; otherwise, the one whose component is that score
     */
    double[] direction(int input, boolean alone) {
        IntFunction<double[]> unit = axis -> Vectors.tabulate(dimension(), j -> j == axis ? 1 : 0);
        double[] vector = alone
                ? independent(unit.apply(input))
                : Vectors.tabulate(dimension(), j -> correlate(unit.apply(j))[input]);
        return Vectors.map(vector, value -> value / Vectors.norm(vector) + 0.0);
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
        if (!dependences.isEmpty()) {
            double[] natural = point(scores);
            return Vectors.tabulate(
                    natural.length,
                    j -> axes.get(j).scaledFromLinear(list.get(j).linear(natural[j])));
        }
        double[] point = correlate(scores);
        for (int j = 0; j < point.length; j++) {
            point[j] = axes.get(j).scaledFromLinear(list.get(j).law().quantile(point[j]));
        }
        return point;
    }

    double[][] scaledFromScores(double[][] scores) {
        return Vectors.mapRows(scores, this::scaledFromScores);
    }

    /** The independent draws behind a scaled point. Those of values that it lacks at its end are 0. */
    double[] scores(double[] scaled) {
        return independent(ownScores(Axis.natural(axes, Arrays.copyOf(scaled, dimension()))));
    }

    double[] ownScores(double[] point) {
        double[] own = Vectors.tabulate(
                point.length, j -> list.get(j).normalScore(list.get(j).linear(point[j])));
        for (Dependence one : dependences) {
            Input law = one.at(point);
            own[one.input()] = law.normalScore(law.linear(point[one.input()]));
        }
        return own;
    }

    /** The reverse of {@link #correlate}, in place. */
    double[] independent(double[] own) {
        return correlation == null ? own : correlation.forward(own);
    }

    /** Whether a scaled draw meets the constraints. */
    boolean holds(double[] scaled) {
        return !constrained() || violation(natural(scaled)) == 0;
    }

    /** Whether a design may choose a point: it is allowed, and each dependent law can give its value. */
    boolean permits(double[] point) {
        return allows(point)
                && dependences.stream().allMatch(one -> {
                    Input law = one.at(point);
                    return law.lower() <= point[one.input()] && point[one.input()] <= law.upper();
                });
    }

    /** Whether the experiments' region is more than a box. */
    boolean restricted() {
        return constrained() || !dependences.isEmpty();
    }

    /** Whether a point, in the inputs' own units, meets the constraints and lies within the bounds in which experiments can be run. */
    public boolean allows(double[] point) {
        return violation(point) == 0
                && IntStream.range(0, point.length)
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

    /** Independent draws from a mixture in normal scores, with exact importance weights. Those that break a constraint are left out. */
    WeightedSample draw(GaussianMixture proposal, int count, Seed seed, Workers workers) {
        Normal standard = Normal.isotropic(new double[dimension()], 1);
        return WeightedSample.join(workers.map((count + BATCH - 1) / BATCH, batch -> {
            double[][] scores = proposal.draw(
                    Math.min(BATCH, count - batch * BATCH), seed.child(batch).random());
            double[] densities = proposal.logDensities(scores);
            double[] weights = Vectors.tabulate(
                    scores.length, i -> Math.exp(standard.logDensity(scores[i]) - densities[i]) / count);
            return cut(new WeightedSample(scaledFromScores(scores), weights));
        }));
    }

    /** A sample of the law that is not cut to the constraints, as one of the law that is. */
    WeightedSample cut(WeightedSample scaled) {
        if (!constrained()) {
            return scaled;
        }
        int[] kept = Indices.where(scaled.size(), i -> holds(scaled.points()[i]));
        return new WeightedSample(
                MathEx.slice(scaled.points(), kept),
                Vectors.scaled(
                        MathEx.slice(scaled.weights(), kept), 1 / feasibility().probability()));
    }

    /** The inputs, in their own units, that some independent standard normal draws give. They may break a constraint. */
    public double[] point(double[] draws) {
        double[] own = correlate(draws);
        double[] point = Vectors.tabulate(own.length, j -> list.get(j).quantile(own[j]));
        dependences.forEach(one -> point[one.input()] = one.at(point).exactQuantile(own[one.input()]));
        return point;
    }

    /**
     * The problem of a black box with these inputs, for an {@code Estimator} that makes true runs alone. A run outside the inputs' bounds
     * is not made, and counts as failed.
     *
     * @throws IllegalStateException if there is a constraint, which an estimator knows nothing of; use a {@link Design}
     */
    public Problem problem(BlackBox box, Event event) {
        if (constrained()) {
            throw new IllegalStateException(
                    "an estimator cannot cut the inputs' law to a constraint; use a corrected Design");
        }
        return Problem.blackBox(
                dimension(),
                this::point,
                point -> allows(point) && Arrays.stream(point).allMatch(Double::isFinite)
                        ? box.output(point, Seed.of(Arrays.hashCode(point)).child(Double.doubleToLongBits(point[0])))
                        : Double.NaN,
                event);
    }
}
