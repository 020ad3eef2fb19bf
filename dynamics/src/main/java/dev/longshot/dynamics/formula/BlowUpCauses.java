package dev.longshot.dynamics.formula;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/** Remembers how to explain each state that blew up, for as long as its array lives. Arrays are keys by identity. */
final class BlowUpCauses {
    /** The values that a state was left with, by which to tell that its array was since used for another. */
    private record BlowUp(double[] left, Supplier<Optional<String>> cause) {}

    private final Map<double[], BlowUp> known = new WeakHashMap<>();

    /** The cause must not refer to the state's own array, which would then live for ever. */
    synchronized void add(double[] state, Supplier<Optional<String>> cause) {
        known.put(state, new BlowUp(state.clone(), cause));
    }

    synchronized Optional<Supplier<Optional<String>>> cause(double[] state) {
        return Optional.ofNullable(known.get(state))
                .filter(blowUp -> Arrays.equals(blowUp.left(), state))
                .map(BlowUp::cause);
    }
}
