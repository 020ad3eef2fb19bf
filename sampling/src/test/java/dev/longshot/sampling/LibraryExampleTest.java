package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class LibraryExampleTest {
    @Test
    void compilesAndFindsThePublishedTail() throws IOException, InterruptedException {
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules",
                        "jdk.incubator.vector",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "../examples/library/src/main/java/FirstEstimate.java")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String[] first = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8).split("\\s+");
        assertEquals(0, java.waitFor());
        // Four standard errors, and the 4% by which this much clone noise raises the tail.
        assertEquals(2.72e-3 * 1.04, Double.parseDouble(first[0]), 4 * Double.parseDouble(first[2]));
    }
}
