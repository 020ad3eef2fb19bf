package dev.longshot.benchmarks;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** The two-mode oscillator's upper tail, by quadrature: exact along x1 between crossings, and the trapezoid rule in x2. */
final class OscillatorTail {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
    private static final double REACH = 8;
    private static final double SCAN = 0.1;

    private OscillatorTail() {}

    static double probability(double threshold, int lines) {
        BlackBox oscillator = BlackBox.oscillator(2);
        double spacing = 2 * REACH / lines;
        return IntStream.rangeClosed(0, lines)
                .mapToDouble(line -> line * spacing - REACH)
                .map(second -> spacing
                        * NORMAL.density(second)
                        * along(first -> oscillator.output(new double[] {first, second}, Seed.of(0)) - threshold))
                .sum();
    }

    private static double along(DoubleUnaryOperator excess) {
        double mass = 0;
        boolean inside = excess.applyAsDouble(-REACH) >= 0;
        for (int i = 1; i <= Math.round(2 * REACH / SCAN); i++) {
            double to = i * SCAN - REACH;
            double from = to - SCAN;
            boolean ends = excess.applyAsDouble(to) >= 0;
            double crossing =
                    ends == inside ? to : new BrentSolver(1e-9).solve(100, excess::applyAsDouble, from - 1e-12, to);
            mass += (inside ? NORMAL.probability(from, crossing) : 0) + (ends ? NORMAL.probability(crossing, to) : 0);
            inside = ends;
        }
        return mass;
    }
}
