package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each Java block of docs/library.md is a whole source file that compiles against the public API. */
class LibraryGuideTest {

    @Test
    void everyExampleCompiles(@TempDir Path folder) throws IOException {
        List<String> examples = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("..", "docs", "library.md")))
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
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments.toArray(String[]::new));
        assertEquals(0, exit, messages.toString(Charset.defaultCharset()));
    }
}
