package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.sampling.internal.doubt.Doubt;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Every sentence of doubt in the sources has a code and a next step, and the manual has a section on every code. */
class DoubtCodesTest {

    @Test
    void everyDoubtHasACodeAndANextStep() throws IOException {
        List<String> sentences = new ArrayList<>();
        for (String module : List.of("sampling", "models", "pipeline")) {
            try (Stream<Path> files = Files.walk(Path.of("..", module, "src", "main", "java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    String source = Files.readString(file);
                    Pattern.compile("(\\.doubted|reasons\\.add)\\(")
                            .matcher(source)
                            .results()
                            .map(call -> literals(source, call.end()))
                            .filter(text -> !text.isEmpty())
                            .forEach(sentences::add);
                }
            }
        }
        assertTrue(sentences.size() > 30, sentences::toString);
        // One sentence gets its first words from a variable.
        assertEquals(
                List.of(" of  trajectories; raise the budget"),
                sentences.stream()
                        .filter(sentence -> Doubt.of(sentence) == Doubt.OTHER)
                        .toList());
        assertEquals(
                List.of(),
                sentences.stream().filter(sentence -> !sentence.contains("; ")).toList());
    }

    @Test
    void theManualListsEveryCode() throws IOException {
        String manual = Files.readString(Path.of("..", "docs", "doubts.md"));
        assertEquals(
                List.of(),
                Arrays.stream(Doubt.values())
                        .map(Doubt::code)
                        .filter(code -> !manual.contains("### `" + code + "`"))
                        .toList());
    }

    /** The string literals of the call whose arguments start here, joined. */
    private static String literals(String source, int start) {
        StringBuilder text = new StringBuilder();
        for (int at = start, depth = 1; depth > 0; at++) {
            char next = source.charAt(at);
            if (next == '"') {
                int end = source.indexOf('"', at + 1);
                text.append(source, at + 1, end);
                at = end;
            }
            depth += next == '(' ? 1 : next == ')' ? -1 : 0;
        }
        return text.toString();
    }
}
