package dev.longshot.benchmarks.problems;

import dev.longshot.benchmarks.problems.Definition.Variable;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Event.Side;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * An event whose probability is known. Each of its transformations keeps that probability.
 *
 * @param kind one of {@link Problems#KINDS}
 * @param description what it is, how it was solved and what was done to it, as sentences on one line
 * @param simulator the definition, compiled
 * @param event with one threshold
 * @param truth its probability under the discrete scheme, to 0.5% or better
 * @param resolution the change of the threshold that changes that by 0.1%, in the observable's unit
 */
public record Problem(
        String kind,
        String description,
        Definition definition,
        ArraySimulator simulator,
        Event event,
        double truth,
        double resolution) {
    /** The runs that show where the common values of the observable lie. */
    private static final int PILOT = 256;

    /** The fewest doubles that must lie within the resolution. */
    private static final int RESOLVED = 100;

    /** The event's threshold. */
    public double threshold() {
        return event.thresholds().get(0);
    }

    /** The same as a configuration, with the truth in a comment. */
    public String yaml() {
        String threshold = Numbers.text(threshold());
        return "# " + kind + ": " + description + "\n"
                + "# truth: " + threshold + "=" + String.format(Locale.ROOT, "%.4e", truth) + "\n"
                + definition.yaml()
                + "event: {" + (event.side() == Side.LOWER ? "tail: lower, " : "") + "thresholds: [" + threshold
                + "]}\n"
                + "estimator: {budget: 100000}\n";
    }

    /**
     * This problem with a variable in another unit.
     *
     * @param variable its index in a state
     * @param factor positive; it multiplies the variable's numbers
     */
    public Problem withUnit(int variable, double factor) {
        if (!(factor > 0 && Double.isFinite(factor))) {
            throw new IllegalArgumentException("a unit's factor must be positive and finite, not " + factor);
        }
        String note = Numbers.formula("%s is scaled by %s.", definition.names().get(variable), factor);
        return changed(note, definition.withUnit(variable, factor), event, resolution);
    }

    /** This problem with one more variable. The seed picks its numbers and its place among the others. */
    public Problem withBystander(Bystander bystander, Seed seed) {
        Dice dice = new Dice(seed);
        String name = IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> "b" + number)
                .filter(candidate -> !definition.names().contains(candidate))
                .findFirst()
                .orElseThrow();
        List<Variable> variables = new ArrayList<>(definition.variables());
        variables.add(dice.count(0, variables.size()), bystander.variable(name, definition.clock(), dice));
        Definition larger = new Definition(variables, definition.observable(), definition.clock());
        return changed(name + " plays no part.", larger, event, resolution);
    }

    /** This problem with the observable and the threshold negated, in the other tail. */
    public Problem mirrored() {
        Definition negated = definition.observing("-(" + definition.observable() + ")");
        return changed("The tail is mirrored.", negated, new Event(otherSide(), List.of(0 - threshold())), resolution);
    }

    /** This problem with a function of the observable; or this problem itself, if rounding would then blur the threshold. */
    public Problem mapped(MonotoneMap map) {
        double[] common = pilot();
        double median = common[PILOT / 2];
        double reach =
                Math.max(Math.abs(threshold() - median), Math.max(median - common[0], common[PILOT - 1] - median));
        Formula function = Formula.parse(map.of("q", median, reach), List.of("q"));
        double level = function.value(threshold());
        double resolved = Math.abs(function.value(threshold() + resolution) - level);
        if (resolved < RESOLVED * Math.ulp(level) || resolution < RESOLVED * Math.ulp(reach)) {
            return this;
        }
        return changed(
                "The observable is mapped (" + map.name().toLowerCase(Locale.ROOT) + ").",
                definition.observing(map.of(definition.observable(), median, reach)),
                new Event(map.increasing() ? event.side() : otherSide(), List.of(level)),
                resolved);
    }

    /** The observables of some plain runs, in increasing order. */
    private double[] pilot() {
        Seed seed = Seed.of(0);
        List<double[]> states = simulator.startAll(
                IntStream.range(0, PILOT).mapToObj(seed.child("start")::child).toList());
        simulator.advance(states, 0, simulator.steps(), seed.child("steps")::child);
        return Arrays.stream(simulator.observeAll(states)).sorted().toArray();
    }

    private Side otherSide() {
        return event.side() == Side.UPPER ? Side.LOWER : Side.UPPER;
    }

    private Problem changed(String note, Definition system, Event target, double resolved) {
        return new Problem(kind, description + " " + note, system, system.simulator(), target, truth, resolved);
    }
}
