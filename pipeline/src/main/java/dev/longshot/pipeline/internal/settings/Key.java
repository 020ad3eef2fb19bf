package dev.longshot.pipeline.internal.settings;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.function.Supplier;

/**
 * A setting's name and place, kept so that a fault that shows only later can still point at it.
 *
 * @param name the dotted path
 * @param origin where it, or else its section, was written
 */
public record Key(String name, Yaml.Origin origin) implements Setting {
    @Override
    public BadInputException error(String problem) {
        return origin.error(name, problem);
    }

    /** A file that cannot be read is its fault too. */
    @Override
    public <T> T blame(String mend, Supplier<T> action) {
        try {
            return action.get();
        } catch (IllegalArgumentException | DataFileException e) {
            throw error(e.getMessage() + (mend.isEmpty() ? "" : "; " + mend));
        }
    }
}
