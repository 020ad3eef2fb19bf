package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Linear forecasts of a series at every lead, pooled over the times of some plain runs. Each is a ridge regression on anomalies, and is
 * shrunk to what holds on runs that it was not fitted to.
 *
 * @param centres the predictors' means, by point
 * @param means the series' own, by point
 * @param slopes by lead from 1, as far as there is skill
 * @param skills the same way, the share of the variance that is explained on runs that were left out
 */
record LaggedRegression(double[][] centres, double[] means, double[][] slopes, double[] skills) {
    /** Of an emulator's forecasts, a lead takes its own or else the last, the one before, and the one this many before. */
    static final int EMULATED_LAG = 3;

    private static final int FOLDS = 4;
    private static final double RIDGE = 1e-3;

    /** The share of the variance that a forecast must explain, and that further predictors must add. */
    private static final double LEAST_SKILL = 0.02;

    /** A series that oscillates can lose its skill at one lead, and regain it. */
    private static final int PATIENCE = 6;

    /**
     * @param predictors by run, then by point
     * @param series the same
     * @param first the earliest point whose value is an example
     * @param emulated how many of the last predictors are an emulator's forecasts, by lead
     */
    static LaggedRegression of(double[][][] predictors, double[][] series, int first, int emulated) {
        int points = series[0].length;
        int width = predictors[0][0].length;
        double[][] byPredictor = IntStream.range(0, width)
                .mapToObj(j -> means(
                        Arrays.stream(predictors)
                                .map(run -> Arrays.stream(run)
                                        .mapToDouble(row -> row[j])
                                        .toArray())
                                .toArray(double[][]::new),
                        first))
                .toArray(double[][]::new);
        double[][] centres =
                MatrixUtils.createRealMatrix(byPredictor).transpose().getData();
        double[] means = means(series, first);
        double[][][] anomalies = Arrays.stream(predictors)
                .map(run -> IntStream.range(0, points)
                        .mapToObj(point -> Vectors.less(run[point], 1, centres[point]))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        double[][] targets =
                Arrays.stream(series).map(run -> Vectors.less(run, 1, means)).toArray(double[][]::new);
        double[][][][] products = products(anomalies);
        List<Fit> fits = new ArrayList<>();
        int skilful = 0;
        for (int lead = 1; lead < points && lead <= skilful + Math.max(PATIENCE, skilful / 2); lead++) {
            fits.add(fit(
                    sums(anomalies, targets, products, Math.max(0, first - lead), lead),
                    choices(width - emulated, Math.min(lead, emulated))));
            skilful = Vectors.norm(fits.get(lead - 1).slopes) > 0 ? lead : skilful;
        }
        List<Fit> kept = fits.subList(0, skilful);
        return new LaggedRegression(
                centres, means, kept.stream().map(Fit::slopes).toArray(double[][]::new), Vectors.of(kept, Fit::skill));
    }

    private record Fit(double[] slopes, double skill) {}

    /**
     * The sets of predictors to try: the height alone, with its recent means, and with all the run's own; and then the last two with the emulator's.
     *
     * @param lead that of the emulator's forecast to use; 0 for none
     */
    private static List<IntPredicate> choices(int own, int lead) {
        List<IntPredicate> plain = List.of(j -> j < 1, j -> j < Glimpse.OF_HEIGHT, j -> j < own);
        int last = own + lead - 1;
        IntPredicate emulated = j -> j >= own && (j == last || j == last - 1 || j == last - EMULATED_LAG);
        return Stream.concat(
                        plain.stream(),
                        plain.stream().skip(lead == 0 ? plain.size() : 1).map(emulated::or))
                .toList();
    }

    /** The longest lead that has skill. */
    int reach() {
        return slopes.length;
    }

    /** The forecast, made at a point, of the series' sum from one later point to another. */
    ToDoubleFunction<double[]> sum(int point, int first, int last) {
        double[] total = new double[centres[0].length];
        for (int lead = first - point; lead <= Math.min(last - point, reach()); lead++) {
            Vectors.add(total, 1, slopes[lead - 1]);
        }
        double constant =
                Arrays.stream(means, Math.min(first, last + 1), last + 1).sum() - Vectors.dot(total, centres[point]);
        return predictors -> constant + Vectors.dot(total, predictors);
    }

    /** The mean at each point. From the first example on, it follows the time only as far as it varies by more than chance. */
    private static double[] means(double[][] runs, int first) {
        double[][] byPoint = MatrixUtils.createRealMatrix(runs).transpose().getData();
        double[] means = Arrays.stream(byPoint).mapToDouble(Moments::mean).toArray();
        double[] late = Arrays.copyOfRange(means, first, means.length);
        double pooled = Moments.mean(late);
        double chance = Arrays.stream(byPoint)
                        .skip(first)
                        .mapToDouble(Moments::variance)
                        .average()
                        .orElseThrow()
                / runs.length;
        double real = Moments.variance(late) > 2 * chance ? 1 - chance / Moments.variance(late) : 0;
        Arrays.setAll(means, point -> point < first ? means[point] : pooled + real * (means[point] - pooled));
        return means;
    }

    /** By fold, the sums of the predictors' products over all points before each. */
    private static double[][][][] products(double[][][] anomalies) {
        int width = anomalies[0][0].length;
        double[][][][] sums = new double[FOLDS][anomalies[0].length + 1][width][width];
        for (int point = 0; point < anomalies[0].length; point++) {
            for (int j = 0; j < width; j++) {
                for (double[][][] fold : sums) {
                    fold[point + 1][j] = fold[point][j].clone();
                }
                for (int run = 0; run < anomalies.length; run++) {
                    Vectors.add(sums[run % FOLDS][point + 1][j], anomalies[run][point][j], anomalies[run][point]);
                }
            }
        }
        return sums;
    }

    /** The normal equations of one fold. */
    private record Sums(RealMatrix squares, RealVector cross, double targets) {
        Sums plus(Sums other) {
            return new Sums(squares.add(other.squares), cross.add(other.cross), targets + other.targets);
        }

        /** The slopes of some predictors, and 0 for the others. */
        RealVector solved(IntPredicate used) {
            RealVector units = new ArrayRealVector(IntStream.range(0, cross.getDimension())
                    .mapToDouble(
                            j -> used.test(j) && squares.getEntry(j, j) > 0 ? 1 / Math.sqrt(squares.getEntry(j, j)) : 0)
                    .toArray());
            RealMatrix scale = new DiagonalMatrix(units.toArray());
            RealMatrix correlations = scale.multiply(scale.multiply(squares).transpose())
                    .add(MatrixUtils.createRealIdentityMatrix(units.getDimension())
                            .scalarMultiply(RIDGE));
            return new LUDecomposition(correlations, 0)
                    .getSolver()
                    .solve(cross.ebeMultiply(units))
                    .ebeMultiply(units);
        }
    }

    private static List<Sums> sums(
            double[][][] anomalies, double[][] targets, double[][][][] products, int origin, int lead) {
        int end = targets[0].length - lead;
        return IntStream.range(0, FOLDS)
                .mapToObj(fold -> {
                    double[] cross = new double[anomalies[0][0].length];
                    double squares = 0;
                    for (int run = fold; run < targets.length; run += FOLDS) {
                        for (int point = origin; point < end; point++) {
                            Vectors.add(cross, targets[run][point + lead], anomalies[run][point]);
                            squares += targets[run][point + lead] * targets[run][point + lead];
                        }
                    }
                    return new Sums(
                            MatrixUtils.createRealMatrix(products[fold][end])
                                    .subtract(MatrixUtils.createRealMatrix(products[fold][origin])),
                            new ArrayRealVector(cross),
                            squares);
                })
                .toList();
    }

    /** By the first choice of predictors, unless a later one is clearly better on the folds that were left out. */
    private static Fit fit(List<Sums> folds, List<IntPredicate> choices) {
        Sums all = folds.stream().reduce(Sums::plus).orElseThrow();
        double[] best = new double[all.cross.getDimension()];
        double bestSkill = 0;
        for (IntPredicate used : choices) {
            double agreement = 0;
            double spread = 0;
            for (Sums held : folds) {
                RealVector slopes = folds.stream()
                        .filter(fold -> !fold.equals(held))
                        .reduce(Sums::plus)
                        .orElse(held)
                        .solved(used);
                agreement += slopes.dotProduct(held.cross);
                spread += slopes.dotProduct(held.squares.operate(slopes));
            }
            double shrinkage = Math.max(0, Math.min(1, agreement / spread));
            double skill = shrinkage * (2 * agreement - shrinkage * spread) / all.targets;
            if (skill > bestSkill + LEAST_SKILL * (1 - bestSkill)) {
                bestSkill = skill;
                best = all.solved(used).mapMultiply(shrinkage).toArray();
            }
        }
        return new Fit(best, bestSkill);
    }
}
