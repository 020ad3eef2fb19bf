package dev.longshot.sampling.internal.plan;

import java.util.function.Supplier;

/** A setting by its name in a configuration, kept so that a fault that shows only later can still point at it. */
public interface Setting {
    /** The dotted path, such as {@code estimator.budget}. */
    String name();

    /** What to throw for a fault in it. */
    RuntimeException error(String problem);

    /** A setting that was made in code. */
    static Setting named(String name) {
        return new Setting() {
            @Override
            public String name() {
                return name;
            }

            @Override
            public RuntimeException error(String problem) {
                return new IllegalArgumentException(name + ": " + problem);
            }
        };
    }

    /** Runs something that depends on this setting, and blames the setting if it is refused. */
    default <T> T blame(Supplier<T> action) {
        return blame("", action);
    }

    /** The same, with a mend to add to the message. */
    default <T> T blame(String mend, Supplier<T> action) {
        try {
            return action.get();
        } catch (IllegalArgumentException e) {
            throw error(e.getMessage() + (mend.isEmpty() ? "" : "; " + mend));
        }
    }
}
