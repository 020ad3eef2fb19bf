package dev.longshot.pipeline.internal.cli;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.StringArray;
import dev.longshot.pipeline.internal.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * A job of a second never repays Java's optimising compiler, nor the profiling that feeds it. So the launcher starts a job that may be small
 * without them. One that turns out to be large starts again with them, in the same process and before it has written anything.
 */
final class QuickStart {
    private static final String PROPERTY = "longshot.quick";
    private static final List<String> FLAGS =
            List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-D" + PROPERTY + "=true");

    private QuickStart() {}

    /** Starts again, unless the job is small. If that fails, it goes on as it is, which is only slower. */
    static void leaveUnless(BooleanSupplier small) {
        if (!Boolean.getBoolean(PROPERTY)) {
            return;
        }
        if (small.getAsBoolean()) {
            Page.prepare();
            return;
        }
        try {
            String[] command = Arrays.stream(
                            Files.readString(Path.of("/proc/self/cmdline")).split("\0"))
                    .filter(argument -> !FLAGS.contains(argument))
                    .toArray(String[]::new);
            NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                    .getFunction("execv")
                    .invokeInt(new Object[] {command[0], new StringArray(command, "UTF-8")});
        } catch (IOException | LinkageError refused) {
            System.clearProperty(PROPERTY);
        }
    }
}
