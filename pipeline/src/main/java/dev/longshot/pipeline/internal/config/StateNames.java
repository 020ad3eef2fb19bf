package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What a formula may call the parts of a state. Typed equations have their own names, and any other array has x0, x1 and so on.
 *
 * @param variables in the order of a state; none unless they are the user's own
 */
public record StateNames(List<String> variables, Map<String, Double> parameters) {

    static final StateNames NUMBERED = new StateNames(List.of(), Map.of());

    private static final String OBSERVABLE = "Q";
    private static final Pattern INDEXED = Pattern.compile("(?<![\\p{L}\\p{N}_])x(0|[1-9]\\d{0,8})(?![\\p{L}\\p{N}_])");

    /**
     * Parses a formula of the state, the time and the observable. A variable or parameter called Q keeps the meaning that it has in
     * the system's own formulas.
     *
     * @param dimension how many of a state's values can be read; 0 for restart files
     * @throws IllegalArgumentException if it is no formula of these names
     */
    public FormulaWeights.Expression parse(String text, int dimension) {
        return parse(text, dimension, formula -> formula::value);
    }

    /**
     * The same for a condition, as a number that is from 0 where it holds and grows towards there.
     *
     * @param key what is blamed for a state of which the condition is neither true nor false
     */
    FormulaWeights.Expression condition(String text, int dimension, Setting key) {
        return parse(text, dimension, formula -> {
            Formula margin = formula.margin()
                    .orElseThrow(
                            () -> new IllegalArgumentException(
                                    "this is no condition; compare something, as in \"x > 1\" or \"hypot(x, y) <= 0.1 and t > 5\""));
            return values -> {
                double depth = margin.value(values);
                if (depth < 0 || depth > 0) {
                    return depth;
                }
                double truth = formula.value(values);
                if (Double.isNaN(truth)) {
                    throw key.error("it is NaN at time " + Numbers.brief(values[values.length - 2])
                            + ", where the observable is " + Numbers.brief(values[values.length - 1])
                            + "; bound what goes into a logarithm, a root or a divisor");
                }
                return truth != 0 ? 0 : depth == 0 ? -Double.MIN_NORMAL : -Double.MAX_VALUE;
            };
        });
    }

    private FormulaWeights.Expression parse(
            String text, int dimension, Function<Formula, ToDoubleFunction<double[]>> reading) {
        int[] read = variables.isEmpty()
                ? numbered(text, dimension)
                : IntStream.range(0, dimension).toArray();
        List<String> names = new ArrayList<>(
                variables.isEmpty() ? IntStream.of(read).mapToObj(j -> "x" + j).toList() : variables);
        names.add(EquationsConfig.TIME);
        if (!variables.contains(OBSERVABLE) && !parameters.containsKey(OBSERVABLE)) {
            names.add(OBSERVABLE);
        }
        ToDoubleFunction<double[]> formula = reading.apply(Formula.parse(text, names, parameters));
        return (time, observable, state) -> {
            double[] values = new double[read.length + 2];
            for (int k = 0; k < read.length; k++) {
                values[k] = state[read[k]];
            }
            values[read.length] = time;
            values[read.length + 1] = observable;
            return formula.applyAsDouble(values);
        };
    }

    /** The indices that a formula uses, since a state may have a million; and 0, so that a misspelt name is shown the spelling. */
    private static int[] numbered(String text, int dimension) {
        int[] used = INDEXED.matcher(text)
                .results()
                .mapToInt(name -> Integer.parseInt(name.group(1)))
                .toArray();
        for (int index : used) {
            if (index >= dimension) {
                throw new IllegalArgumentException("there is no x" + index + ": "
                        + (dimension == 0
                                ? "Longshot cannot look into restart files; use t and Q alone, or weights of type own"
                                : "the state's values are counted from x0, and the last is x" + (dimension - 1)));
            }
        }
        return IntStream.concat(IntStream.range(0, Math.min(1, dimension)), IntStream.of(used))
                .distinct()
                .toArray();
    }
}
