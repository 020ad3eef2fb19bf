package dev.longshot.sampling.internal.reliability;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.Mixture;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.util.MathArrays;

/**
 * Finds an event's design points. From a run in the event it finds the boundary along that ray, and turns the ray towards the
 * gradient for as long as that brings the boundary nearer. It stays on the origin's side, where a clipped output still has a slope.
 * It counts its runs, and is for one thread.
 */
public final class DesignPointSearch {
    private static final int STARTS = 10;
    private static final int ITERATIONS = 30;
    private static final int HALVINGS = 8;

    /** These four are in deviations of the draws. */
    private static final double TOLERANCE = 1e-4;

    private static final double SLOPE_STEP = 1e-3;
    private static final double CURVATURE_STEP = 0.01;
    private static final double SAME = 0.5;

    /** One less the cosine between the ray and the gradient: at which the search ends, and up to which the point counts as smooth. */
    private static final double ALIGNED = 2e-5;

    private static final double SMOOTH = 5e-3;

    /** A point whose first-order probability is below this share of the likeliest one's is left out. */
    private static final double NEGLIGIBLE = 0.01;

    private final PerformanceFunction system;
    private final double level;
    private final int allowance;
    private final Seed seed;
    private final Workers workers;
    private int runs;

    /** −1 if the origin lies in the event, so that the far side of the boundary is the safe one. */
    private int outwards = 1;

    private DesignPointSearch(PerformanceFunction system, double level, int allowance, Seed seed, Workers workers) {
        this.system = system;
        this.level = level;
        this.allowance = allowance;
        this.seed = seed;
        this.workers = workers;
    }

    /**
     * For each of a pilot's sampled thresholds, its design points, the likeliest first. All of it takes about so many runs at most.
     *
     * @param routes its centres are further starts, on routes that the pilot may have missed
     */
    public static Stage.Done<DesignPoint[][]> of(
            PerformanceFunction system,
            Question question,
            SubsetPilot climb,
            Optional<Mixture> routes,
            int allowance,
            Seed seed,
            Workers workers) {
        DesignPoint[][] found = new DesignPoint[climb.samples().length][];
        int spent = 0;
        List<double[]> centres = routes.map(mixture -> mixture.centres(STARTS)).orElse(List.of());
        for (int t = 0; t < found.length; t++) {
            double level = system.sign() * question.thresholds().get(t);
            int share = (allowance - spent) / (found.length - t);
            DesignPointSearch search = new DesignPointSearch(system, level, share, seed.child(t), workers);
            Stream<double[]> beyond = centres.stream().map(centre -> Vectors.scaled(centre, 1.02));
            List<double[]> starts =
                    Stream.concat(beyond, Arrays.stream(climb.samples()[t])).toList();
            found[t] = search.from(starts).toArray(DesignPoint[]::new);
            spent += search.runs;
        }
        return new Stage.Done<>(found, spent);
    }

    private List<DesignPoint> from(List<double[]> samples) {
        if (samples.isEmpty() || !affords(3 * system.dimension() + 100)) {
            return List.of();
        }
        double[] origin = new double[system.dimension()];
        outwards = beyond(origin) ? -1 : 1;
        List<double[]> starts = outwards > 0
                ? samples.stream()
                        .sorted(Comparator.comparingDouble(Vectors::norm))
                        .toList()
                : wayOut(origin).stream().toList();
        List<DesignPoint> found = new ArrayList<>();
        int tried = 0;
        for (double[] start : starts) {
            // A run beyond a known point's tangent plane would lead there again.
            boolean explained = found.stream()
                    .anyMatch(known -> Vectors.dot(known.draws(), start) >= known.index() * (known.index() - SAME));
            if (!explained && tried < STARTS && affords(3 * system.dimension() + 100) && beyond(start)) {
                tried++;
                DesignPoint point = descend(start);
                if (found.stream().allMatch(known -> Vectors.distance(known.draws(), point.draws()) > SAME)) {
                    found.add(point);
                }
            }
        }
        found.sort(Comparator.comparingDouble(DesignPoint::index));
        return found.stream()
                .filter(point -> point.firstOrder() >= NEGLIGIBLE * found.get(0).firstOrder())
                .map(this::curved)
                .toList();
    }

    private Optional<double[]> wayOut(double[] origin) {
        double[] slope = slope(origin);
        double length = MathArrays.safeNorm(slope);
        return DoubleStream.of(1, 2, 4, 8, 16)
                .filter(radius -> length > 0)
                .mapToObj(radius -> Vectors.scaled(slope, radius / length))
                .filter(this::beyond)
                .findFirst();
    }

    private DesignPoint descend(double[] start) {
        double[] point = boundary(start);
        double misfit = 1;
        for (int iteration = 0;
                iteration < ITERATIONS && affords(system.dimension() + 40) && Vectors.norm(point) > 0;
                iteration++) {
            double[] slope = slope(point);
            double length = MathArrays.safeNorm(slope);
            if (!(length > 0 && Double.isFinite(length))) {
                break;
            }
            double[] normal = Vectors.scaled(slope, 1 / length);
            misfit = 1 - Vectors.dot(normal, point) / Vectors.norm(point);
            Optional<double[]> nearer = misfit < ALIGNED ? Optional.empty() : turned(point, normal);
            if (nearer.isEmpty()) {
                break;
            }
            point = nearer.get();
        }
        return new DesignPoint(point, outwards * Vectors.norm(point), misfit < SMOOTH, null);
    }

    private Optional<double[]> turned(double[] point, double[] normal) {
        double radius = Vectors.norm(point);
        double[] turn = Vectors.less(Vectors.scaled(normal, radius), 1, point);
        for (int halving = 0; halving < HALVINGS; halving++) {
            double[] aim = Vectors.less(point, -Math.scalb(1.0, -halving), turn);
            double[] trial = Vectors.scaled(aim, radius / Vectors.norm(aim));
            if (beyond(trial)) {
                return Optional.of(boundary(trial));
            }
        }
        return Optional.empty();
    }

    /** The last point before the boundary, on the way from the origin to one that is beyond it. */
    private double[] boundary(double[] outer) {
        double length = Vectors.norm(outer);
        double inside = 0;
        double outside = 1;
        while ((outside - inside) * length > TOLERANCE) {
            double middle = (inside + outside) / 2;
            if (beyond(Vectors.scaled(outer, middle))) {
                outside = middle;
            } else {
                inside = middle;
            }
        }
        return Vectors.scaled(outer, inside);
    }

    /** The gradient, pointing away from the origin's side. It is taken a little inside, so that no difference spans the boundary. */
    private double[] slope(double[] point) {
        double[] centre = inside(point, 2 * SLOPE_STEP);
        List<double[]> nudged =
                Stream.generate(centre::clone).limit(centre.length + 1).toList();
        IntStream.range(0, centre.length).forEach(j -> nudged.get(j)[j] += SLOPE_STEP);
        double[] heights = heights(nudged);
        return Vectors.tabulate(centre.length, j -> outwards * (heights[j] - heights[centre.length]) / SLOPE_STEP);
    }

    private DesignPoint curved(DesignPoint point) {
        int size = system.dimension() - 1;
        if (!point.smooth() || !affords(size * (size + 2) + 3)) {
            return point;
        }
        double[] centre = inside(point.draws(), CURVATURE_STEP / 4);
        double steepness = MathArrays.safeNorm(slope(point.draws()));
        double[][] tangents = tangents(point.draws());
        double here = heights(List.of(centre))[0];
        double[][] matrix = new double[size][size];
        double[] own = new double[size];
        for (int i = 0; i < size; i++) {
            List<double[]> steps = new ArrayList<>();
            for (int j = 0; j <= i; j++) {
                double[] way = j == i ? tangents[i] : Vectors.less(tangents[i], -1, tangents[j]);
                steps.add(Vectors.less(centre, CURVATURE_STEP, way));
                steps.add(Vectors.less(centre, -CURVATURE_STEP, way));
            }
            double[] heights = heights(steps);
            double factor = -outwards * Math.abs(point.index()) / steepness / (CURVATURE_STEP * CURVATURE_STEP);
            own[i] = factor * (heights[2 * i] + heights[2 * i + 1] - 2 * here);
            matrix[i][i] = 1 + own[i];
            for (int j = 0; j < i; j++) {
                matrix[i][j] = (factor * (heights[2 * j] + heights[2 * j + 1] - 2 * here) - own[i] - own[j]) / 2;
                matrix[j][i] = matrix[i][j];
            }
        }
        double far = NormalTail.probability(Math.abs(point.index())) / Math.sqrt(determinant(matrix));
        return far < 1 ? new DesignPoint(point.draws(), point.index(), true, outwards > 0 ? far : 1 - far) : point;
    }

    /** NaN unless the matrix is clearly positive definite, as it is not where the boundary curves round the origin. */
    private static double determinant(double[][] matrix) {
        try {
            return matrix.length == 0
                    ? 1
                    : new CholeskyDecomposition(MatrixUtils.createRealMatrix(matrix), 1, 0.01).getDeterminant();
        } catch (NonPositiveDefiniteMatrixException round) {
            return Double.NaN;
        }
    }

    /** The other columns of the reflection that takes the last axis to a point's direction. */
    private static double[][] tangents(double[] point) {
        int last = point.length - 1;
        double[] mirror = Vectors.scaled(point, 1 / Vectors.norm(point));
        mirror[last] += Math.copySign(1, mirror[last]);
        double square = Vectors.dot(mirror, mirror);
        double[][] columns = new double[last][];
        for (int j = 0; j < last; j++) {
            columns[j] = Vectors.scaled(mirror, -2 * mirror[j] / square);
            columns[j][j] += 1;
        }
        return columns;
    }

    private static double[] inside(double[] point, double distance) {
        return Vectors.scaled(point, Math.max(0, 1 - distance / Vectors.norm(point)));
    }

    private boolean beyond(double[] point) {
        return heights(List.of(point))[0] >= level == outwards > 0;
    }

    private double[] heights(List<double[]> points) {
        double[] heights =
                workers.ledger().once(seed.child(runs), PerformanceFunction.HEIGHTS, () -> system.of(points, workers));
        runs += points.size();
        return heights;
    }

    private boolean affords(int count) {
        return runs + count <= allowance;
    }
}
