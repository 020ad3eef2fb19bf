package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.lanes.Functions;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import smile.math.MathEx;

/**
 * The margin of a formula of {@code and} and {@code or} over several outputs, each with a response of its own. They are taken to be
 * independent. The chance of an error is that of the output which decides when margins are counted in deviations, as in the AK-SYS of
 * Fauriat and Gayton (2014).
 *
 * @param margins for each part, from its value to how far it lies beyond its limit; each is monotonic
 */
public record JointResponse(List<Response> parts, List<DoubleUnaryOperator> margins, Join join) implements Response {
    private static final Workers ALONE = Workers.of(1);

    @Override
    public double[] means(double[][] at) {
        return joined(at.length, k -> Vectors.map(parts.get(k).means(at), margins.get(k)));
    }

    @Override
    public GaussianProcess.Marginals marginals(double[][] at, Workers workers) {
        IntFunction<GaussianProcess.Marginals> seen = each(k -> parts.get(k).marginals(at, workers))::get;
        return spread(at.length, seen);
    }

    @Override
    public double[] envelope(double[][] at, double deviations) {
        return joined(
                at.length, k -> Vectors.map(parts.get(k).envelope(at, direction(k) * deviations), margins.get(k)));
    }

    @Override
    public double[] noises(double[][] at) {
        return spread(
                        at.length,
                        each(k -> new GaussianProcess.Marginals(
                                parts.get(k).means(at), parts.get(k).noises(at)))::get)
                .deviations();
    }

    @Override
    public double[][] points() {
        return parts.stream()
                .map(Response::points)
                .max(Comparator.comparingInt(points -> points.length))
                .orElseThrow();
    }

    @Override
    public double[] outputs() {
        return means(points());
    }

    @Override
    public Response believing(List<double[]> more, int fidelity) {
        return new JointResponse(each(k -> parts.get(k).believing(more, fidelity)), margins, join);
    }

    @Override
    public double[] gains(WeightedSample targets, double[][] places, int fidelity) {
        List<double[]> scores = each(k -> scores(k, parts.get(k).marginals(targets.points(), ALONE)));
        int[] deciding = IntStream.range(0, targets.size())
                .map(i -> join.deciding(Vectors.of(scores, own -> own[i])))
                .toArray();
        double[] gains = new double[places.length];
        Arrays.stream(deciding)
                .distinct()
                .sorted()
                .forEach(k -> MathEx.add(
                        gains,
                        parts.get(k).gains(targets.reweighted(i -> deciding[i] == k ? 1 : 0), places, fidelity)));
        return gains;
    }

    @Override
    public Functions functions(double[][] anchors, int count, Seed seed) {
        List<Functions> own = each(k -> parts.get(k).functions(anchors, count, seed.child(k)));
        return new Functions() {
            @Override
            public int count() {
                return count;
            }

            @Override
            public Values at(double[][] points) {
                List<Values> seen = each(k -> own.get(k).at(points));
                return new Values(
                        joined(points.length, k -> Vectors.map(seen.get(k).means(), margins.get(k))),
                        joined(
                                points.length * count,
                                k -> Vectors.map(seen.get(k).values(), margins.get(k))));
            }
        };
    }

    @Override
    public List<Response> branches() {
        return join.branches().stream()
                .<Response>map(branch -> new JointResponse(parts, margins, branch))
                .toList();
    }

    /** The joined mean, with the deviation that gives it the deciding output's chance to change its sign. */
    private GaussianProcess.Marginals spread(int size, IntFunction<GaussianProcess.Marginals> seen) {
        double[] means = joined(size, k -> Vectors.map(seen.apply(k).means(), margins.get(k)));
        double[] scores = joined(size, k -> scores(k, seen.apply(k)));
        return new GaussianProcess.Marginals(
                means, Vectors.tabulate(size, i -> scores[i] == 0 ? 1e-9 : Math.max(1e-300, means[i] / scores[i])));
    }

    private double[] scores(int part, GaussianProcess.Marginals seen) {
        DoubleUnaryOperator margin = margins.get(part);
        return Vectors.tabulate(seen.means().length, i -> {
            double mean = margin.applyAsDouble(seen.means()[i]);
            return mean
                    / Math.max(1e-100, Math.abs(margin.applyAsDouble(seen.means()[i] + seen.deviations()[i]) - mean));
        });
    }

    private int direction(int part) {
        return margins.get(part).applyAsDouble(1) >= margins.get(part).applyAsDouble(-1) ? 1 : -1;
    }

    private double[] joined(int size, IntFunction<double[]> ofPart) {
        double[][] columns =
                each(k -> join.uses(k) ? ofPart.apply(k) : new double[size]).toArray(double[][]::new);
        double[] row = new double[columns.length];
        return Vectors.tabulate(size, i -> {
            Arrays.setAll(row, k -> columns[k][i]);
            return join.of(row);
        });
    }

    private <T> List<T> each(IntFunction<T> ofPart) {
        return IntStream.range(0, parts.size()).mapToObj(ofPart).toList();
    }
}
