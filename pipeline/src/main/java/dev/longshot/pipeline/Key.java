package dev.longshot.pipeline;

import dev.longshot.datasets.DataFileException;
import java.util.function.Supplier;

/**
 * A setting's name and place, kept so that a fault that shows only later can still point at it.
 *
 * @param name the dotted path
 * @param origin where it, or else its section, was written
 */
record Key(String name, Origin origin) {
    BadInputException error(String problem) {
        return origin.error(name, problem);
    }

    /** Runs something that depends on this setting, and blames the setting if it is refused. */
    <T> T blame(Supplier<T> action) {
        return blame("", action);
    }

    /** The same, with a mend to add to the message. */
    <T> T blame(String mend, Supplier<T> action) {
        try {
            return action.get();
        } catch (IllegalArgumentException | DataFileException e) {
            throw error(e.getMessage() + (mend.isEmpty() ? "" : "; " + mend));
        }
    }
}
