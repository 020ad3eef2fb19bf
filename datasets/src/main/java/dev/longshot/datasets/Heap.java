package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Supplier;

/** Refuses a file that does not fit in Java's memory, by its name. */
final class Heap {
    private static final String MEND =
            "; save fewer values, or give Java more with -Xmx (for the command, in LONGSHOT_JAVA_OPTS)";

    private Heap() {}

    /**
     * Refuses before the work, since a heap that fills by small objects fails only after many collections.
     *
     * @param bytes the least that reading holds at one time
     */
    static void require(Path file, double bytes) {
        require(file, bytes, "");
    }

    /** As above, with the words that follow the usual remedies. */
    static void require(Path file, double bytes, String more) {
        if (bytes > (double) Runtime.getRuntime().maxMemory()) {
            throw new DataFileException(
                    file,
                    "reading it needs at least " + gigabytes(bytes) + " of memory, and " + allowance() + MEND + more);
        }
    }

    /** For what no estimate can tell: how much of the heap is free, and whether in one piece. */
    static <T> T guard(Path file, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (OutOfMemoryError full) {
            // All that the reader held is unreachable by now.
            throw new DataFileException(file, "reading it needs more memory than is free, and " + allowance() + MEND);
        }
    }

    private static String allowance() {
        return "Java may use " + gigabytes((double) Runtime.getRuntime().maxMemory());
    }

    private static String gigabytes(double bytes) {
        return String.format(Locale.ROOT, "%.2f GB", bytes / 1e9);
    }
}
