package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.math3.stat.StatUtils;
import smile.math.MathEx;

/**
 * Sobol's indices of a surrogate, by the estimators of Saltelli et al. (2010) and of Jansen, on shifted Sobol sequences. For correlated inputs
 * they are those of Kucherenko et al. (2012). An input whose law depends on others stands for its own normal score. The same sums over
 * functions that the runs leave possible give the surrogate's part of each interval.
 *
 * @param output from the response's value to the output
 */
record SobolIndices(Inputs inputs, Response response, DoubleUnaryOperator output, Workers workers) {
    /** Each of these copies of the sequence has a shift of its own, and their spread gives the sampling error. */
    private static final int COPIES = 8;

    private static final double STUDENT_QUANTILE = 2.36;
    private static final int MOST_POINTS = 1_024;
    private static final int FEWEST_POINTS = 32;

    /** The most products of an evaluation, a run and an input. */
    private static final double AFFORDABLE = 1.5e9;

    private static final int ANCHORS = 100;
    private static final int FUNCTIONS = 100;

    /** An effect is a mean over more draws, but the possible functions are seen only at this many. */
    private static final int EFFECT_POINTS = 64;

    private static final int EFFECT_PLACES = 13;
    private static final double EFFECT_REACH = 3;

    /** Only the inputs with the largest indices get their effect. */
    private static final int EFFECTS = 12;

    /** Values at some draws of the inputs, by draw and then by function. */
    private interface Evaluation {
        double[] at(double[][] draws);
    }

    List<Sensitivity> of(Seed seed) {
        int size = inputs.dimension();
        double each = (double) COPIES * (size + 2) * size * response.points().length;
        int points = Integer.highestOneBit((int) Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, AFFORDABLE / each)));
        Evaluation mean = draws -> Vectors.map(response.means(inputs.scaledFromScores(draws)), output);
        List<double[][]> copies = workers.map(COPIES, copy -> sums(sequence(points, seed.child(copy)), mean, 1)[0]);

        double[][] few = sequence(Math.max(FEWEST_POINTS, points / 4), seed.child("few"));
        double[][] anchors = inputs.scaledFromScores(half(sequence(ANCHORS, seed.child("anchors")), 0));
        Response.Functions functions = response.functions(anchors, FUNCTIONS, seed.child("functions"));
        Evaluation drawn = draws ->
                Vectors.map(functions.at(inputs.scaledFromScores(draws)).values(), output);
        double[][] usual = sums(few, mean, 1)[0];
        double[][][] possible = sums(few, drawn, FUNCTIONS);

        BiFunction<Integer, Integer, Sensitivity.Range> index = (input, kind) -> {
            double variance = Moments.sum(copies, sums -> sums[input][2]) + Double.MIN_NORMAL;
            double value = Moments.sum(copies, sums -> sums[input][kind]) / variance;
            double[] misses =
                    Vectors.of(copies, sums -> COPIES * (sums[input][kind] - value * sums[input][2]) / variance);
            ToDoubleFunction<double[][]> share = sums -> sums[input][kind] / (sums[input][2] + Double.MIN_NORMAL);
            Sensitivity.Range range = range(
                    value,
                    Vectors.of(List.of(possible), sums -> share.applyAsDouble(sums) - share.applyAsDouble(usual)),
                    STUDENT_QUANTILE * MathEx.sd(misses) / Math.sqrt(COPIES));
            return new Sensitivity.Range(share(range.value()), share(range.lower()), share(range.upper()));
        };
        double[] firsts = Vectors.tabulate(size, input -> -index.apply(input, 1).value());
        List<Integer> leading =
                Arrays.stream(Indices.ascending(firsts)).limit(EFFECTS).boxed().toList();
        double[][] others = half(sequence(Math.max(EFFECT_POINTS, points / 2), seed.child("effects")), 0);
        return workers.map(
                size,
                input -> new Sensitivity(
                        inputs.names().get(input),
                        index.apply(input, 0),
                        index.apply(input, 1),
                        leading.contains(input) && !inputs.dependent(input)
                                ? effect(input, others, functions)
                                : List.of()));
    }

    /** By function and then by input: the variance that the input explains alone, that which is left to it, and the whole. */
    private double[][][] sums(double[][] pairs, Evaluation values, int functions) {
        double[][] first = half(pairs, 0);
        double[][] second = half(pairs, 1);
        double[] a = values.at(first);
        double[] b = values.at(second);
        double[] centres = new double[functions];
        IntStream.range(0, a.length).forEach(k -> centres[k % functions] += (a[k] + b[k]) / (2 * pairs.length));
        double[][][] sums = new double[functions][inputs.dimension()][3];
        for (int input = 0; input < inputs.dimension(); input++) {
            double[] sharing = values.at(moved(second, first, inputs.direction(input, false)));
            double[] redrawn =
                    inputs.correlated() ? values.at(moved(second, first, inputs.direction(input, true))) : sharing;
            for (int k = 0; k < a.length; k++) {
                double centre = centres[k % functions];
                double[] own = sums[k % functions][input];
                own[0] += (a[k] - centre) * (sharing[k] - b[k]);
                own[1] += (b[k] - redrawn[k]) * (b[k] - redrawn[k]) / 2;
                own[2] += ((a[k] - centre) * (a[k] - centre) + (b[k] - centre) * (b[k] - centre)) / 2;
            }
        }
        return sums;
    }

    private List<Sensitivity.Effect> effect(int index, double[][] others, Response.Functions functions) {
        Input input = inputs.list().get(index);
        double[] direction = inputs.direction(index, false);
        DoubleStream scores = input.categories().isEmpty()
                ? IntStream.range(0, EFFECT_PLACES)
                        .mapToDouble(place -> EFFECT_REACH * (2.0 * place / (EFFECT_PLACES - 1) - 1))
                : IntStream.range(0, input.categories().size()).mapToDouble(input::normalScore);
        return scores.mapToObj(score -> {
                    double[][] given = Vectors.mapRows(others, draws -> Vectors.scaled(direction, score));
                    double[][] points = inputs.scaledFromScores(moved(others, given, direction));
                    double[] means = Vectors.map(response.means(points), output);
                    Response.Values seen = functions.at(Arrays.copyOf(points, EFFECT_POINTS));
                    double mean = StatUtils.mean(means, 0, EFFECT_POINTS);
                    double[] shifts = Vectors.tabulate(
                            FUNCTIONS,
                            function -> -mean
                                    + MathEx.mean(Vectors.tabulate(
                                            EFFECT_POINTS,
                                            i -> output.applyAsDouble(seen.values()[i * FUNCTIONS + function]))));
                    return new Sensitivity.Effect(input.quantile(score), range(MathEx.mean(means), shifts, 0));
                })
                .distinct()
                .toList();
    }

    private static Sensitivity.Range range(double value, double[] shifts, double sampling) {
        // The mean is smoother than any possible function, so their shifts may all have one sign. The truth could be
        // either.
        double below = Math.hypot(Math.min(0, StatUtils.percentile(shifts, 2.5)), sampling);
        double above = Math.hypot(Math.max(0, StatUtils.percentile(shifts, 97.5)), sampling);
        return new Sensitivity.Range(value, value - below, value + above);
    }

    private static double share(double value) {
        return Math.max(0, Math.min(1, value));
    }

    /** Draws that take their component along a direction from others. */
    private static double[][] moved(double[][] draws, double[][] others, double[] direction) {
        double[][] moved = new double[draws.length][];
        Arrays.setAll(
                moved,
                i -> Vectors.less(
                        draws[i], Vectors.dot(direction, draws[i]) - Vectors.dot(direction, others[i]), direction));
        return moved;
    }

    /** Pairs of standard normal draws, interleaved so that the first inputs of both get the sequence's best axes. */
    private double[][] sequence(int count, Seed seed) {
        SobolSequenceGenerator sequence = new SobolSequenceGenerator(2 * inputs.dimension());
        long[] shifts = seed.random()
                .longs(2L * inputs.dimension())
                .map(bits -> bits >>> 24)
                .toArray();
        double[][] pairs = new double[count][];
        Arrays.setAll(pairs, i -> {
            double[] unit = sequence.nextVector();
            return Vectors.tabulate(
                    unit.length,
                    j -> Normal.STANDARD.inverseCumulativeProbability(
                            (((long) (unit[j] * 0x1p40) ^ shifts[j]) + 0.5) / 0x1p40));
        });
        return pairs;
    }

    private double[][] half(double[][] pairs, int which) {
        return Vectors.mapRows(pairs, pair -> Vectors.tabulate(inputs.dimension(), j -> pair[2 * j + which]));
    }
}
