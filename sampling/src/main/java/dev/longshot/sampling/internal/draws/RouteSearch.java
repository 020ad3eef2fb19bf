package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Descends from one run to an instanton: a point of the event's boundary that is nearest to the origin of the draws, among its
 * neighbours. Each iteration turns towards the gradient and finds the boundary along that ray. Only the gradient's direction is
 * used, so a monotone map of the observable changes no turn. It counts its runs, and is for one thread.
 */
final class RouteSearch {

    /** No probability that a number can hold lies further out. */
    private static final double FURTHEST = 38;

    private static final int ITERATIONS = 12;
    private static final int TURNS = 4;
    private static final int BISECTIONS = 26;
    /** How closely the boundary is found, in deviations. */
    private static final double TOLERANCE = 0.02;

    private static final double ALIGNED = 0.9995;
    private static final double DIFFERENCE = 1e-4;

    private final PerformanceFunction system;
    private final double level;
    private final double rest;
    private final int allowance;
    private final Workers workers;
    private int runs;

    /** A point of the event, with its distance from the origin. */
    private record Hit(double[] direction, double radius, double height) {
        double[] draws() {
            return Vectors.scaled(direction, radius);
        }
    }

    /** @param rest the height of the run whose draws are all 0, which must be below the level */
    RouteSearch(PerformanceFunction system, double level, double rest, int allowance, Workers workers) {
        this.system = system;
        this.level = level;
        this.rest = rest;
        this.allowance = allowance;
        this.workers = workers;
    }

    /** An adjoint counts as one. */
    int runs() {
        return runs;
    }

    /** The instanton, or the nearest point of the event that was met; nothing if the event was never reached. */
    Optional<double[]> from(double[] start, double height) {
        double length = Vectors.norm(start);
        Optional<Hit> found = height >= level
                ? Optional.of(boundary(new Hit(Vectors.scaled(start, 1 / length), length, height), 0, rest))
                : ascend(start);
        for (int iteration = 0; iteration < ITERATIONS && found.isPresent(); iteration++) {
            Hit now = found.get();
            Optional<Hit> nearer = uphill(now.draws())
                    .filter(slope -> Vectors.quickDot(slope, now.direction) < ALIGNED)
                    .flatMap(slope -> turned(now, slope));
            if (nearer.isEmpty()) {
                break;
            }
            found = nearer;
        }
        return found.map(Hit::draws);
    }

    /** Whether a run reaches the event. */
    boolean reaches(double[] draws) {
        return height(draws) >= level;
    }

    /** From a run that falls short: along its gradient, and again from the best point of that ray. */
    private Optional<Hit> ascend(double[] start) {
        double[] best = start;
        for (int turn = 0; turn < TURNS; turn++) {
            Optional<double[]> slope = uphill(best);
            if (slope.isEmpty()) {
                break;
            }
            double highest = Double.NEGATIVE_INFINITY;
            for (double radius = 2; radius < FURTHEST; radius *= 1.6) {
                double[] trial = Vectors.scaled(slope.get(), radius);
                double height = height(trial);
                if (height >= level) {
                    return Optional.of(boundary(new Hit(slope.get(), radius, height), 0, rest));
                }
                if (height > highest) {
                    highest = height;
                    best = trial;
                }
            }
        }
        return Optional.empty();
    }

    /** A nearer point, part of the way to the foot of the tangent plane. The way is halved until there is one. */
    private Optional<Hit> turned(Hit now, double[] slope) {
        double[] here = now.draws();
        double[] foot = Vectors.scaled(slope, Math.max(1, Vectors.quickDot(slope, here)));
        double share = 1;
        for (int turn = 0; turn < TURNS; turn++, share /= 2) {
            double[] aim = Vectors.less(here, share, Vectors.less(here, 1, foot));
            double length = Vectors.norm(aim);
            double[] direction = Vectors.scaled(aim, 1 / length);
            double limit = now.radius - TOLERANCE;
            double inner = 0;
            double innerHeight = rest;
            for (double radius = Math.min(limit, length + TOLERANCE / 2);
                    radius > inner;
                    radius = Math.min(limit, 1.5 * radius)) {
                double height = height(Vectors.scaled(direction, radius));
                if (height >= level) {
                    return Optional.of(boundary(new Hit(direction, radius, height), inner, innerHeight));
                }
                inner = radius;
                innerHeight = height;
            }
        }
        return Optional.empty();
    }

    /**
     * The boundary on a ray, by secants and bisection in turn. Beyond a barrier the height jumps, and the gradient has forgotten
     * the crossing; so the height must come close to the level too.
     */
    private Hit boundary(Hit outer, double innerRadius, double innerHeight) {
        Hit hit = outer;
        double inner = innerRadius;
        double below = innerHeight;
        for (int i = 0; i < BISECTIONS && runs < allowance; i++) {
            double width = hit.radius - inner;
            if (width <= TOLERANCE && hit.height - level <= 0.1 * (level - rest)) {
                break;
            }
            double secant = inner + width * (level - below) / (hit.height - below);
            double margin = Math.min(width / 2, 0.45 * TOLERANCE);
            double radius = i % 3 == 2 || Double.isNaN(secant) || width <= TOLERANCE
                    ? inner + width / 2
                    : Math.max(
                            inner + margin,
                            Math.min(hit.radius - 2 * margin * (width > 4 * margin ? 1 : 0.5), secant + margin / 2));
            double height = height(Vectors.scaled(hit.direction, radius));
            if (height >= level) {
                hit = new Hit(hit.direction, radius, height);
            } else {
                inner = radius;
                below = height;
            }
        }
        return hit;
    }

    /** The unit vector along which the height rises fastest; nothing where it is flat, or the allowance is spent. */
    Optional<double[]> uphill(double[] draws) {
        double[] slope = new double[draws.length];
        int cost = system.draws().differentiable() ? 2 : draws.length + 1;
        if (runs + cost > allowance) {
            return Optional.empty();
        }
        runs += cost;
        if (system.draws().differentiable()) {
            system.draws().gradient(draws, slope);
            workers.done(2L * system.steps());
        } else {
            List<double[]> nudged = Stream.generate(draws::clone).limit(cost).toList();
            IntStream.range(0, draws.length).forEach(i -> nudged.get(i)[i] += DIFFERENCE);
            double[] heights = system.ofUnlikely(nudged, workers);
            Arrays.setAll(slope, i -> system.sign() * (heights[i] - heights[draws.length]));
        }
        double largest = Arrays.stream(slope).map(Math::abs).max().orElseThrow();
        if (!(largest > Double.MIN_NORMAL && Double.isFinite(largest))) {
            return Optional.empty();
        }
        double[] bounded = Vectors.scaled(slope, system.sign() / largest);
        return Optional.of(Vectors.scaled(bounded, 1 / Vectors.norm(bounded)));
    }

    private double height(double[] draws) {
        if (runs >= allowance) {
            return Double.NaN;
        }
        runs++;
        return system.ofUnlikely(List.of(draws), workers)[0];
    }
}
