package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A mixture of normal laws on a run's draws. Each part differs from the draws' own law only within one subspace, which the
 * instantons span; so a weight costs one projection, and a widened part does not suffer from the number of draws.
 *
 * @param basis orthonormal
 * @param parts the first is the draws' own law, which bounds every weight
 */
public record Mixture(double[][] basis, List<Mixture.Part> parts) implements Proposal {
    private static final double PLAIN_SHARE = 0.05;
    private static final double WIDENED_SHARE = 0.1;
    /** Up to this many draws the subspace is all of them, so that the widened parts reach any route. */
    private static final int WHOLE_SPACE = 12;

    private static final int MOST_DIRECTIONS = 48;
    private static final int MOST_VALUES = 1 << 20;
    /** What may be left of an instanton outside the subspace, in deviations. */
    private static final double RESIDUAL = 0.3;
    /** The same for a gradient, as a share of its length. */
    private static final double FAINTEST_SLOPE = 0.05;
    /** The volume of the narrowest law, as a share of the draws' own. */
    private static final double NARROWEST = 1e-20;
    /** The share that a part keeps of its former weight, whatever a sample says. */
    private static final double INERTIA = 0.3;

    /**
     * One normal law.
     *
     * @param centre in the basis
     * @param width its deviation within the subspace
     */
    public record Part(double[] centre, double width, double share) {}

    /** Equal shares for the thresholds. Within one, half goes by the routes' actions and half evenly. */
    static Mixture about(List<List<double[]>> routes, int dimension) {
        double[][] basis = dimension <= WHOLE_SPACE
                ? MatrixUtils.createRealIdentityMatrix(dimension).getData()
                : span(routes.stream().flatMap(List::stream).toList(), dimension);
        List<Part> parts =
                new ArrayList<>(List.of(new Part(new double[basis.length], 1, routes.isEmpty() ? 1 : PLAIN_SHARE)));
        for (List<double[]> centres : routes) {
            double least = centres.stream().mapToDouble(Routes::action).min().orElseThrow();
            parts.add(new Part(
                    new double[basis.length], Math.sqrt(1 + 2 * least / basis.length), WIDENED_SHARE / routes.size()));
            double[] chances = new LogWeights(Vectors.of(centres, centre -> -Routes.action(centre))).relative();
            for (int j = 0; j < chances.length; j++) {
                double share =
                        (1 - PLAIN_SHARE - WIDENED_SHARE) / routes.size() * (1 + chances[j]) / 2 / chances.length;
                parts.add(new Part(project(basis, centres.get(j)), 1, share));
            }
        }
        return new Mixture(basis, parts);
    }

    /** For an event about the origin: ever narrower laws in the subspace of some gradients, each of length 1. */
    static Mixture narrowed(List<double[]> slopes) {
        double scale = RESIDUAL / FAINTEST_SLOPE;
        List<double[]> scaled =
                slopes.stream().map(slope -> Vectors.scaled(slope, scale)).toList();
        double[][] basis = span(scaled, slopes.get(0).length);
        // Neighbours overlap if their widths differ by about the spread of a run's distance from the origin.
        double ratio = StrictMath.exp(-1.2 / Math.sqrt(basis.length));
        int count = (int) Math.ceil(StrictMath.log(NARROWEST) / basis.length / StrictMath.log(ratio));
        List<Part> parts = new ArrayList<>();
        for (int k = 0; k <= count; k++) {
            double share = k == 0 ? PLAIN_SHARE : (1 - PLAIN_SHARE) / count;
            parts.add(new Part(new double[basis.length], StrictMath.pow(ratio, k), share));
        }
        return new Mixture(basis, parts);
    }

    /** The parts that aim at the event: its routes, over all thresholds and with their copies at other times, or the narrowed laws. */
    public int routes() {
        return (int) parts.stream().skip(1).filter(part -> part.width <= 1).count();
    }

    /** The draws at the centres that have the largest shares. */
    public List<double[]> centres(int most) {
        return parts.stream()
                .skip(1)
                .filter(part -> part.width == 1)
                .sorted(Comparator.comparingDouble(part -> -part.share))
                .limit(most)
                .map(part -> {
                    double[] draws = new double[basis[0].length];
                    IntStream.range(0, basis.length).forEach(k -> Vectors.add(draws, part.centre[k], basis[k]));
                    return draws;
                })
                .toList();
    }

    /** Its statistics are the draws' coordinates in the basis. */
    @Override
    public double[] shape(double[] draws, UniformRandomProvider random) {
        double left = random.nextDouble();
        int index = 0;
        while (index < parts.size() - 1 && (left -= parts.get(index).share) >= 0) {
            index++;
        }
        Part part = parts.get(index);
        double[] coordinates = project(basis, draws);
        for (int k = 0; k < basis.length; k++) {
            double shift = part.centre[k] + (part.width - 1) * coordinates[k];
            Vectors.add(draws, shift, basis[k]);
            coordinates[k] += shift;
        }
        return coordinates;
    }

    @Override
    public double[] statistics(double[] draws) {
        return project(basis, draws);
    }

    @Override
    public double logWeight(double[] coordinates) {
        return -logRatios(coordinates).logSum();
    }

    /** Each part's density, times its share, over the draws' own. */
    private LogWeights logRatios(double[] coordinates) {
        double squares = Vectors.quickDot(coordinates, coordinates);
        double[] logs = new double[parts.size()];
        for (int j = 0; j < logs.length; j++) {
            Part part = parts.get(j);
            double apart = squares
                    - 2 * Vectors.quickDot(coordinates, part.centre)
                    + Vectors.quickDot(part.centre, part.centre);
            logs[j] = StrictMath.log(part.share)
                    + (squares - apart / (part.width * part.width)) / 2
                    - (part.width == 1 ? 0 : basis.length * StrictMath.log(part.width));
        }
        return new LogWeights(logs);
    }

    /**
     * One step of the cross-entropy method, which is expectation-maximisation towards a weighted sample of the event. A centre moves only as far as the sample
     * outweighs the noise that it would bring, and the plain and widened parts never lose their shares.
     *
     * @param weights which add up to 1
     */
    Mixture refitted(List<double[]> coordinates, double[] weights) {
        double[] mass = new double[parts.size()];
        double[] squares = new double[parts.size()];
        double[][] sums = new double[parts.size()][basis.length];
        for (int i = 0; i < weights.length; i++) {
            double[] owners = logRatios(coordinates.get(i)).relative();
            for (int j = 0; j < mass.length; j++) {
                double own = weights[i] * owners[j] / owners.length;
                mass[j] += own;
                squares[j] += own * own;
                Vectors.add(sums[j], own, coordinates.get(i));
            }
        }
        long widened = parts.stream().filter(part -> part.width > 1).count();
        List<Part> moved = new ArrayList<>();
        for (int j = 0; j < mass.length; j++) {
            Part part = parts.get(j);
            double[] centre = part.centre;
            double share = INERTIA * part.share + (1 - INERTIA) * mass[j];
            double count = squares[j] > 0 ? mass[j] * mass[j] / squares[j] : 0;
            if (j == 0 || part.width > 1) {
                share = Math.max(share, j == 0 ? PLAIN_SHARE : WIDENED_SHARE / widened);
            } else if (count != 0) {
                double[] offset = Vectors.less(centre, 1 / mass[j], sums[j]);
                centre = Vectors.less(centre, count / (count + 10 + 4 * basis.length), offset);
            }
            moved.add(new Part(centre, part.width, share));
        }
        double total = Moments.sum(moved, Part::share);
        moved.replaceAll(part -> new Part(part.centre, part.width, part.share / total));
        return new Mixture(basis, moved);
    }

    /** Gram and Schmidt's method, always on the instanton of which most is left. */
    private static double[][] span(List<double[]> centres, int dimension) {

        List<double[]> rests = centres.stream().map(double[]::clone).toList();
        List<double[]> basis = new ArrayList<>();
        while (!rests.isEmpty() && basis.size() < Math.max(1, Math.min(MOST_DIRECTIONS, MOST_VALUES / dimension))) {
            double[] longest =
                    basis.isEmpty() ? rests.get(0) : Collections.max(rests, Comparator.comparingDouble(Vectors::norm));
            if (!basis.isEmpty() && Vectors.norm(longest) < RESIDUAL) {
                break;
            }
            double[] direction = Vectors.scaled(longest, 1 / Vectors.norm(longest));
            basis.add(direction);
            rests.forEach(rest -> Vectors.add(rest, -Vectors.quickDot(rest, direction), direction));
        }
        return basis.toArray(double[][]::new);
    }

    private static double[] project(double[][] basis, double[] draws) {
        double[] coordinates = new double[basis.length];
        for (int k = 0; k < basis.length; k++) {
            coordinates[k] = Vectors.quickDot(basis[k], draws);
        }
        return coordinates;
    }
}
