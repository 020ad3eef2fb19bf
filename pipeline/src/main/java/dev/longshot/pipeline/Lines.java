package dev.longshot.pipeline;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads a stream that may never end a line, without holding more than a limit of it. */
final class Lines {
    private Lines() {}

    /** Passes on the lines that are not blank, cut to a length and as many at once as have come, until the stream ends or breaks. */
    static void inGroups(InputStream stream, int maxLength, Consumer<List<String>> action) {
        byte[] buffer = new byte[1 << 16];
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        List<String> group = new ArrayList<>();
        try (stream) {
            for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                // One character for each byte, so that the search for line ends is the JDK's own.
                String bytes = new String(buffer, 0, count, StandardCharsets.ISO_8859_1);
                int from = 0;
                for (int end = bytes.indexOf('\n'); end >= 0; end = bytes.indexOf('\n', from)) {
                    line.write(buffer, from, Math.min(end - from, maxLength - line.size()));
                    finish(line, group);
                    from = end + 1;
                }
                line.write(buffer, from, Math.min(count - from, maxLength - line.size()));
                pass(group, action);
            }
            finish(line, group);
        } catch (IOException broken) {
            finish(line, group);
        }
        pass(group, action);
    }

    private static void finish(ByteArrayOutputStream line, List<String> group) {
        String text = line.toString(StandardCharsets.UTF_8).strip();
        line.reset();
        if (!text.isEmpty()) {
            group.add(text);
        }
    }

    private static void pass(List<String> group, Consumer<List<String>> action) {
        if (!group.isEmpty()) {
            action.accept(List.copyOf(group));
            group.clear();
        }
    }
}
