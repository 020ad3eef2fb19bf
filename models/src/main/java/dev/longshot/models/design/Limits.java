package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Join;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * An event that several outputs make together. Each has a limit, and a formula of {@code and} and {@code or} says which must be reached. An
 * output's <i>excess</i> is how far it lies beyond its limit. That of the whole is the greatest of those joined by {@code or}, and the least of
 * those joined by {@code and}, so the event is an excess of 0 or more.
 */
public final class Limits {
    private final List<Limit> list;
    private final String formula;
    private final Join join;

    /**
     * Where one output fails.
     *
     * @param side the upper one if it fails at the value and above
     * @param scale the positive distance from the limit that counts as an excess of 1
     */
    public record Limit(String name, Event.Side side, double value, double scale) {
        double excess(double output) {
            return side.sign() * (output - value) / scale + 0.0;
        }
    }

    private Limits(List<Limit> list, String formula) {
        this.list = List.copyOf(list);
        this.formula = formula;
        if (list.isEmpty()
                || !list.stream().allMatch(limit -> limit.scale > 0 && Double.isFinite(limit.value + limit.scale))) {
            throw new IllegalArgumentException(
                    "give at least one limit, each with a finite value and a positive scale");
        }
        join = Join.parse(formula, names());
    }

    /**
     * Some outputs, in the order in which a black box gives them.
     *
     * @param join {@code series} if any one is enough, {@code parallel} if all must fail, or a formula such as {@code a or (b and c)}
     * @throws IllegalArgumentException if there is no limit, or the formula is not one of their names
     */
    public static Limits of(List<Limit> limits, String join) {
        return new Limits(limits, join);
    }

    /** The limits, in their order. */
    public List<Limit> list() {
        return list;
    }

    /** The outputs' names. */
    public List<String> names() {
        return list.stream().map(Limit::name).toList();
    }

    /** How they are joined, as it was given. */
    public String formula() {
        return formula;
    }

    /**
     * The excess of a run.
     *
     * @param outputs one for each limit; any further values are passed over
     * @return NaN if an output is not finite, unless the others decide the event without it
     */
    public double excess(double... outputs) {
        DoubleFunction<double[]> with = unknown -> Vectors.tabulate(
                list.size(), k -> Double.isFinite(outputs[k]) ? list.get(k).excess(outputs[k]) : unknown);
        double least = join.of(with.apply(Double.NEGATIVE_INFINITY));
        double most = join.of(with.apply(Double.POSITIVE_INFINITY));
        return least >= 0 ? least : most < 0 ? most : Double.NaN;
    }

    Join join() {
        return join;
    }
}
