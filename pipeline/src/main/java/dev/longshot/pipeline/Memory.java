package dev.longshot.pipeline;

import java.util.Locale;

/** Refuses at once what could only end by exhausting the heap. */
final class Memory {
    static final String MEND = "give Java more with LONGSHOT_JAVA_OPTS=-Xmx…";

    private Memory() {}

    static void require(Key key, double doubles) {
        double gigabytes = doubles * Double.BYTES / 1e9;
        double available = Runtime.getRuntime().maxMemory() / 1e9;
        if (gigabytes > available) {
            throw key.error(String.format(
                    Locale.ROOT,
                    "this needs %.1f GB of memory, and Java may use %.1f GB; lower it, or %s",
                    gigabytes,
                    available,
                    MEND));
        }
    }
}
