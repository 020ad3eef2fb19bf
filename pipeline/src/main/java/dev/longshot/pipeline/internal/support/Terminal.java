package dev.longshot.pipeline.internal.support;

import java.io.PrintWriter;
import java.io.Writer;

/**
 * Where words go: results to one stream, and progress, notes and warnings to the other.
 *
 * @param interactive whether the second is a screen, on which a line can be redrawn
 */
public record Terminal(PrintWriter out, PrintWriter err, boolean interactive) {
    public static Terminal silent() {
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        return new Terminal(nowhere, nowhere, false);
    }

    /** A line of results. */
    public void print(String line) {
        out.println(line);
    }

    /** A whole document, such as a table, with its own line ends. */
    public void write(String text) {
        out.print(text);
        out.flush();
    }

    public void note(String text) {
        // A file's content can end up in a message, and must not drive the terminal.
        err.println(text.replaceAll("[\\p{Cc}&&[^\\n]]", "?"));
        err.flush();
    }

    /** A step of the work. A screen has the progress bar for that, so only a log gets it. */
    public void log(String text) {
        if (!interactive) {
            note(text);
        }
    }

    public void warn(String text) {
        note("warning: " + text);
    }
}
