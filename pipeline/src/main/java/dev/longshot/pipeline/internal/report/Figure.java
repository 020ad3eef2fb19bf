package dev.longshot.pipeline.internal.report;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A chart with its words. A chart that cannot be made must not cost a run its numbers, so its fault is kept in its place.
 *
 * @param name its file's name, without the extension
 */
public record Figure(
        String name,
        String title,
        String caption,
        @Nullable Drawing drawing,
        @Nullable String fault) {
    public static Figure of(String name, String title, String caption, Supplier<Drawing> plot) {
        try {
            return new Figure(name, title, caption, plot.get(), null);
        } catch (RuntimeException | LinkageError e) {
            return new Figure(name, title, caption, null, e.toString());
        }
    }
}
