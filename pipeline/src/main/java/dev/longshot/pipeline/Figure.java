package dev.longshot.pipeline;

import java.util.function.Supplier;

/**
 * A chart with its words.
 *
 * @param name its file's name, without the extension
 */
record Figure(String name, String title, String caption, Drawing drawing) {
    Figure(String name, String title, String caption, Supplier<Drawing> plot) {
        this(name, title, caption, plot.get());
    }
}
