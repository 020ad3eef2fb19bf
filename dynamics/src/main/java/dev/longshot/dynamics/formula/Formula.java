package dev.longshot.dynamics.formula;

import java.util.HashSet;
import java.util.List;

/** A parsed formula of some named variables. It may be evaluated from any number of threads. */
public final class Formula {
    private final Term root;

    private Formula(Term root) {
        this.root = root;
    }

    /**
     * Parses a formula. In it, each run of spaces or signs within a variable's name is written as one underscore.
     *
     * @throws IllegalArgumentException with the column and the cause
     */
    public static Formula parse(String text, List<String> variables) {
        List<String> spelled = variables.stream()
                .map(name -> String.join("_", name.split("[^\\p{L}\\p{N}_]+")))
                .toList();
        if (new HashSet<>(spelled).size() < spelled.size()) {
            throw new IllegalArgumentException("a formula cannot tell the names " + variables + " apart; rename one");
        }
        return new Formula(Parser.parse(text, spelled));
    }

    /** The value, for the variables in the order of their names. It is not finite outside the formula's domain. */
    public double value(double... variables) {
        return root.value(variables);
    }
}
