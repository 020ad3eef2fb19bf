package dev.longshot.dynamics.formula;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A parsed formula of some named variables. It may be evaluated from any number of threads. */
public final class Formula {
    private final String text;
    private final List<String> names;
    private final Term root;
    private @Nullable BiConsumer<double[][], double[]> loop;

    private Formula(String text, List<String> names, Term root) {
        this.text = text;
        this.names = names;
        this.root = root;
    }

    /**
     * Parses a formula. In it, each run of spaces or signs within a variable's name is written as one underscore.
     *
     * @param text up to 20,000 characters, nested up to 100 deep
     * @param variables their names, in the order in which {@link #value} takes them
     * @throws IllegalArgumentException with the column and the cause, if the text is no formula of these names; or if
     *     it is too long, or two names are spelled alike
     */
    public static Formula parse(String text, List<String> variables) {
        return parse(text, variables, Map.of());
    }

    /**
     * The same with named numbers, which must be finite.
     *
     * @param parameters by name; a variable hides one of its name, and they hide {@code pi} and {@code e}
     * @throws IllegalArgumentException as {@link #parse(String, List)} does, or if a parameter is not finite
     */
    public static Formula parse(String text, List<String> variables, Map<String, Double> parameters) {
        return parse(text, variables, parameters, Map.of());
    }

    /**
     * The same, where some variables are categories. Such a variable can only be compared with one of its names, as in {@code weld == 'field'}.
     *
     * @param categories by variable, the names of its values; a value is given as its index among them
     * @throws IllegalArgumentException as {@link #parse(String, List, Map)} does, or if a category is compared with a name that it lacks
     */
    public static Formula parse(
            String text, List<String> variables, Map<String, Double> parameters, Map<String, List<String>> categories) {
        if (!parameters.values().stream().allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a formula's parameters must be finite, not " + parameters);
        }
        List<String> spelled = variables.stream()
                .map(name -> String.join("_", name.split("[^\\p{L}\\p{N}_]+")))
                .toList();
        if (new HashSet<>(spelled).size() < spelled.size()) {
            throw new IllegalArgumentException("a formula cannot tell the names " + variables + " apart; rename one");
        }
        return new Formula(
                text,
                List.copyOf(variables),
                Parser.parse(
                        text,
                        spelled,
                        parameters,
                        variables.stream()
                                .map(name -> categories.getOrDefault(name, List.of()))
                                .toList()));
    }

    /**
     * The value, for the variables in the order of their names. It is not finite outside the formula's domain.
     *
     * @throws ArrayIndexOutOfBoundsException if a variable that it uses is not given
     */
    public double value(double... variables) {
        return root.value(variables);
    }

    /**
     * A number that the value does not exceed while each variable lies between its two given values. It is infinite if none is found.
     */
    public double upperBound(double[] from, double[] to) {
        return Interval.of(root, from, to).high();
    }

    /** The same for a number that the value does not fall below. */
    public double lowerBound(double[] from, double[] to) {
        return Interval.of(root, from, to).low();
    }

    /**
     * How far a condition is from changing: positive where it holds, and negative where it does not. That of {@code a > b} is a − b;
     * {@code and} takes the lesser of two, and {@code or} the greater.
     *
     * @return nothing unless this is a comparison, or is made of them by {@code and}, {@code or} and {@code not}
     */
    public Optional<Formula> margin() {
        return Margin.of(root).map(term -> new Formula(text, names, term));
    }

    /** As it was typed. */
    String text() {
        return text;
    }

    /** The names of its variables, used or not. */
    List<String> names() {
        return names;
    }

    Term root() {
        return root;
    }

    /** Its loop over a block of particles, compiled once. */
    synchronized BiConsumer<double[][], double[]> compiled() {
        if (loop == null) {
            loop = Bytecode.of(root);
        }
        return loop;
    }
}
