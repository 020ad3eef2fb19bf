package dev.longshot.pipeline;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/** Reads a stream that may never end a line, without holding more than a limit of it. */
final class Lines {
    private Lines() {}

    /** Passes on each line that is not blank, cut to a length, until the stream ends or breaks. */
    static void forEach(InputStream stream, int maxLength, Consumer<String> action) {
        byte[] buffer = new byte[1 << 16];
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        Runnable end = () -> {
            String text = line.toString(StandardCharsets.UTF_8).strip();
            line.reset();
            if (!text.isEmpty()) {
                action.accept(text);
            }
        };
        try (stream) {
            for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                int from = 0;
                for (int i = 0; i <= count; i++) {
                    if (i == count || buffer[i] == '\n') {
                        line.write(buffer, from, Math.min(i - from, maxLength - line.size()));
                        from = i + 1;
                        if (i < count) {
                            end.run();
                        }
                    }
                }
            }
            end.run();
        } catch (IOException broken) {
            end.run();
        }
    }
}
