package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Every sentence of doubt in the sources has a code and a next step, and the manual has a row for every code. */
class DoubtCodesTest {

    @Test
    void everyDoubtHasANextStep() throws IOException {
        List<String> sentences = new ArrayList<>();
        for (String module : List.of("sampling", "models", "pipeline")) {
            try (Stream<Path> files = Files.walk(Path.of("..", module, "src", "main", "java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    String source = Files.readString(file);
                    Pattern.compile("(\\.doubted|new Doubt)\\(")
                            .matcher(source)
                            .results()
                            .filter(call -> !file.getParent().endsWith("doubt"))
                            .map(call -> literals(source, call.end()))
                            .filter(text -> !text.isEmpty())
                            .forEach(sentences::add);
                }
            }
        }
        assertTrue(sentences.size() > 30, sentences::toString);

        assertEquals(
                List.of(),
                sentences.stream().filter(sentence -> !sentence.contains("; ")).toList());
    }

    @Test
    void theManualListsEveryCode() throws IOException {
        String manual = Files.readString(Path.of("..", "docs", "doubts.md"));
        assertEquals(
                List.of(),
                Arrays.stream(DoubtCode.values())
                        .map(DoubtCode::code)
                        .filter(code -> !manual.contains("| `" + code + "` |"))
                        .toList());
    }

    @Test
    void aCodeOutlivesStorageWhateverItsSentenceSays() {
        Estimate doubted = Estimate.ofHits(1, 50, 100)
                .doubted(DoubtCode.TIES, "not reached by any; wait")
                .widened(0.1);
        Estimate read = Json.read(Json.write(doubted), Estimate.class);
        assertEquals(doubted, read);
        assertEquals(List.of("ties"), read.doubtCodes());
    }

    @Test
    void aReleasedSentenceIsKnownByItsPhrase() {
        String stored =
                "{threshold: 1, probability: 0, standard_error: NaN, lower: 0, upper: 1, doubts: ['not reached by any run', 'mine']}";
        assertEquals(
                List.of("not-reached", "other"),
                Json.read(stored, Estimate.class).doubtCodes());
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
