package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.sampling.Event.Side;
import java.util.Arrays;

/**
 * The law of one variable's Euler-Maruyama steps from a fixed start, with no explicit time: p(y) ← ∫ p(x) N(y; x + f dt, σ² dt) dx.
 *
 * <p>The integral is the trapezoid rule in a coordinate in which the noise has about one size. Its integrand is smooth, so the
 * error falls faster than any power of the spacing, and all its terms are positive, so far tails keep their digits. The last
 * step is integrated exactly.
 */
final class TransferOperator {
    /** Nodes per standard deviation of one step. */
    static final double DENSITY = 2;

    /** The longest jump that is followed, in standard deviations. */
    private static final double BAND = 9.5;

    /** How x depends on the grid's coordinate u. */
    enum Axis {
        LINEAR,
        LOGARITHMIC,
        HYPERBOLIC;

        double position(double u) {
            return switch (this) {
                case LINEAR -> u;
                case LOGARITHMIC -> StrictMath.exp(u);
                case HYPERBOLIC -> StrictMath.sinh(u);
            };
        }

        double slope(double u) {
            return switch (this) {
                case LINEAR -> 1;
                case LOGARITHMIC -> StrictMath.exp(u);
                case HYPERBOLIC -> StrictMath.cosh(u);
            };
        }
    }

    /**
     * The range of u outside which the probability is negligible.
     *
     * @param noise the diffusion of u
     */
    record Grid(Axis axis, double from, double to, double noise) {}

    /** Where a step from one point leads: the shares of its probability at the nodes from a first one. */
    private record Row(int first, double[] shares) {}

    private final double[] nodes;
    private final double[] widths;
    private final Gaussian[] moves;

    /** The probability at each node, one step before the horizon. */
    private final double[] masses;

    TransferOperator(Definition definition, Grid grid, double density) {
        Definition.Variable variable = definition.variables().get(0);
        Formula drift = definition.parse(variable.drift());
        Formula diffusion = definition.parse(variable.diffusion().orElseThrow());
        double dt = definition.clock().timeStep();
        double spacing = grid.noise() * Math.sqrt(dt) / density;
        int count = (int) ((grid.to() - grid.from()) / spacing) + 1;
        nodes = new double[count];
        widths = new double[count];
        moves = new Gaussian[count];
        Arrays.setAll(nodes, i -> grid.axis().position(grid.from() + i * spacing));
        Arrays.setAll(widths, i -> spacing * grid.axis().slope(grid.from() + i * spacing));
        Arrays.setAll(moves, i -> move(nodes[i], drift, diffusion, dt));
        Row[] rows = Arrays.stream(moves).map(this::row).toArray(Row[]::new);
        double[] now = new double[count];
        spread(1, row(move(((Law.Normal) variable.start()).mean(), drift, diffusion, dt)), now);
        for (int step = 2; step < definition.clock().steps(); step++) {
            double[] next = new double[count];
            for (int i = 0; i < count; i++) {
                // Smaller masses cannot matter, and would slow the arithmetic as they near underflow.
                if (now[i] > 1e-40) {
                    spread(now[i], rows[i], next);
                }
            }
            now = next;
        }
        masses = now;
    }

    double tail(Side side, double level) {
        double sum = 0;
        for (int i = 0; i < masses.length; i++) {
            sum += masses[i] * moves[i].tail(side, level);
        }
        return sum;
    }

    private static Gaussian move(double x, Formula drift, Formula diffusion, double dt) {
        return new Gaussian(x + dt * drift.value(x), Math.sqrt(dt) * Math.abs(diffusion.value(x)));
    }

    private Row row(Gaussian move) {
        int first = index(move.mean() - BAND * move.deviation());
        double[] shares = new double[index(move.mean() + BAND * move.deviation()) - first];
        for (int k = 0; k < shares.length; k++) {
            double score = (nodes[first + k] - move.mean()) / move.deviation();
            shares[k] = widths[first + k] * Gaussian.STANDARD.density(score) / move.deviation();
        }
        return new Row(first, shares);
    }

    /** Of the first node at or above a point. */
    private int index(double x) {
        int found = Arrays.binarySearch(nodes, x);
        return found < 0 ? -found - 1 : found;
    }

    private static void spread(double mass, Row row, double[] onto) {
        double[] shares = row.shares();
        for (int k = 0; k < shares.length; k++) {
            onto[row.first() + k] += mass * shares[k];
        }
    }
}
