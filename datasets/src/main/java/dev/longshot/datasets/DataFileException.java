package dev.longshot.datasets;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.ZipException;

/** A file cannot be used. The message names the file and the cause, in words for the user. */
public final class DataFileException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * A fault in the content.
     *
     * @param cause what is wrong and how to mend it; the message is the file, a colon and this
     */
    public DataFileException(Path file, String cause) {
        super(file + ": " + cause);
    }

    /** A failure to read. */
    public DataFileException(Path file, IOException cause) {
        super(file + ": " + explain(file, cause), cause);
    }

    private static String explain(Path file, IOException cause) {
        if (!Files.exists(file)) {
            return "there is no such file";
        }
        if (Files.isDirectory(file)) {
            return "this is a folder, not a file";
        }
        if (!Files.isReadable(file)) {
            return "there is no permission to read it";
        }
        if (cause instanceof EOFException || cause instanceof ZipException) {
            return "the file is truncated or damaged ("
                    + Objects.requireNonNullElse(cause.getMessage(), "it ends too soon") + "); copy or save it again";
        }
        return String.valueOf(cause.getMessage());
    }
}
