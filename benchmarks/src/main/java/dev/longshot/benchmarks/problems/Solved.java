package dev.longshot.benchmarks.problems;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Event.Side;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * A system with one tail known at every level.
 *
 * @param description what it is and how it was solved, as sentences
 * @param tail the probability of an observable at or beyond any real number, on that side
 */
record Solved(String description, Definition definition, Side side, DoubleUnaryOperator tail) {
    /** How far, relatively, a problem's probability may be from the one asked for, in exchange for a short threshold. */
    static final double SLACK = 0.02;

    Problem problem(String kind, double probability) {
        double exact = level(probability);
        int digits = 3;
        while (digits < 17 && Math.abs(tail.applyAsDouble(Numbers.rounded(exact, digits)) / probability - 1) > SLACK) {
            digits++;
        }
        double threshold = Numbers.rounded(exact, digits);
        double truth = tail.applyAsDouble(threshold);
        Event event = new Event(side, List.of(threshold));
        double resolution = Math.abs(level(truth * 1.001) - threshold);
        return new Problem(kind, description, definition, definition.simulator(), event, truth, resolution);
    }

    /** The level whose tail has a probability, by bisection. */
    double level(double probability) {
        double common = -side.sign();
        double rare = side.sign();
        while (tail.applyAsDouble(common) < probability && Double.isFinite(common)) {
            common *= 4;
        }
        while (tail.applyAsDouble(rare) > probability && Double.isFinite(rare)) {
            rare *= 4;
        }
        for (int halving = 0; halving < 200; halving++) {
            double middle = (common + rare) / 2;
            double ratio = tail.applyAsDouble(middle) / probability;
            if (Math.abs(ratio - 1) < 1e-5) {
                return middle;
            }
            if (ratio > 1) {
                common = middle;
            } else {
                rare = middle;
            }
        }
        throw new IllegalStateException("no level has the probability " + probability + " in\n" + definition.yaml());
    }
}
