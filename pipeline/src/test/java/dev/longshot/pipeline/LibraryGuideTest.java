package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each Java block of docs/java.md is a whole source file that compiles against the public API, and the short examples work. */
class LibraryGuideTest {
    private static final Path EXAMPLES = Path.of("..", "examples").toAbsolutePath();

    private static Path example(String project, String name) throws IOException {
        Path file = EXAMPLES.resolve(project + "/src/main/java/" + name + ".java");
        assertTrue(Files.readAllLines(file).size() < 15, name);
        return file;
    }

    /** What an example prints, which begins with a threshold, its probability and the ends of its interval. */
    private static String assertFinds(double exact, Path example) throws IOException, InterruptedException {
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        example.toString())
                .redirectErrorStream(true)
                .start();
        String printed = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, java.waitFor(), printed);
        String[] words = printed.split("[ ()]+");
        // An interval's width is four standard errors: a false alarm in about 1 of 10,000 seeds.
        assertEquals(
                exact,
                Double.parseDouble(words[1]),
                Double.parseDouble(words[4]) - Double.parseDouble(words[2]),
                printed);
        return printed;
    }

    /** The exact value is by quadrature. */
    @Test
    @Tag("long")
    void aFirstPassageByMultilevelSplitting() throws IOException, InterruptedException {
        assertTrue(assertFinds(7.401e-4, example("library", "FirstPassage")).contains("by ams, reliable"));
    }

    @Test
    @Tag("long")
    void aReliabilityProblemWithItsDesignPoint() throws IOException, InterruptedException {
        assertTrue(assertFinds(3.16712e-5, example("library-full", "TieRod"))
                .matches("(?s).*inputs=\\[32[78]\\.\\d+, 32[78]\\..*"));
    }

    @Test
    void everyExampleCompiles(@TempDir Path folder) throws IOException {
        List<String> examples = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("..", "docs", "java.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertFalse(examples.isEmpty());

        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8", "-d", folder.toString()));
        for (String example : examples) {
            assertFalse(example.contains(".internal."), example);
            Matcher name = Pattern.compile("public class (\\w+)").matcher(example);
            assertTrue(name.find(), example);
            arguments.add(Files.writeString(folder.resolve(name.group(1) + ".java"), example)
                    .toString());
        }
        arguments.add(example("library-full", "RestoredFlow").toString());
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments.toArray(String[]::new));
        assertEquals(0, exit, messages.toString(Charset.defaultCharset()));
    }
}
