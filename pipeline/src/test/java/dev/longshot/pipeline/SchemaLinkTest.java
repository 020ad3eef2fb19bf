package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Starters and shipped configurations are valid, and lead an editor to the schema. */
class SchemaLinkTest {
    private static final String LINK = "# yaml-language-server: $schema=";
    private static final Path RESOURCES = Path.of("src", "main", "resources");

    @TempDir
    Path folder;

    private static List<Path> configurations(Path under) throws IOException {
        try (Stream<Path> files = Files.walk(under)) {
            List<Path> found =
                    files.filter(file -> file.toString().endsWith(".yaml")).toList();
            assertFalse(found.isEmpty(), under::toString);
            return found;
        }
    }

    /** The file that a valid configuration's first line names. */
    private static Path linked(Path config) throws IOException {
        String text = Files.readString(config);
        assertEquals(List.of(), Schemas.CONFIG.faults(Schemas.yaml(text)), config::toString);
        assertTrue(text.startsWith(LINK + "."), config::toString);
        return config.resolveSibling(text.lines().findFirst().orElseThrow().substring(LINK.length()))
                .normalize();
    }

    private static String printed() {
        return Shell.call("schema", "config").succeeded().out();
    }

    private Path init(String name) throws IOException {
        Shell.call("init", name, "--out", folder.toString()).succeeded();
        return linked(folder.resolve(name + ".yaml"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"training-configs", "examples"})
    void aShippedConfigurationPointsIntoTheCheckout(String name) throws IOException {
        for (Path config : configurations(Path.of("..", name))) {
            assertTrue(
                    Files.isSameFile(RESOURCES.resolve("schemas/config.schema.json"), linked(config)),
                    config::toString);
        }
    }

    @Test
    void allStartersShareTheSchemaBesideThem() throws IOException {
        for (Path template : configurations(RESOURCES.resolve("templates"))) {
            assertEquals(
                    folder.resolve("longshot.schema.json"),
                    init(template.getFileName().toString().replace(".yaml", "")));
        }
        assertEquals(printed(), Files.readString(folder.resolve("longshot.schema.json")));
    }

    @Test
    void theCopyOfAnotherVersionIsUpdatedWhateverItsLineEnds() throws IOException {
        String body = "\n  \"title\": \"older\"\n}\n";
        String older = "{\n  \"$comment\": \"Written by Longshot, with the SHA-256 " + DigestUtils.sha256Hex(body)
                + "\"," + body;
        Path schema = Files.writeString(folder.resolve("longshot.schema.json"), older.replace("\n", "\r\n"));
        assertEquals(schema, init("well"));
        assertEquals(printed(), Files.readString(schema));
    }

    @Test
    void aFileThatTheUserWroteOrChangedIsLeftAlone() throws IOException {
        String changed = printed().replace("Longshot configuration", "Mine");
        Path first = Files.writeString(folder.resolve("longshot.schema.json"), changed);
        Path second = Files.writeString(folder.resolve("longshot-2.schema.json"), "{}");
        assertEquals(printed(), Files.readString(init("well")));
        assertEquals(changed, Files.readString(first));
        assertEquals("{}", Files.readString(second));
    }

    @Test
    void aRefusedStarterWritesNoSchema() throws IOException {
        Files.writeString(folder.resolve("well.yaml"), "mine");
        Shell.call("init", "well", "--out", folder.toString()).refused("exists already");
        assertFalse(Files.exists(folder.resolve("longshot.schema.json")));
    }

    @Test
    void theLinkChangesNoStage() throws IOException {
        Shell shell = new Shell(folder);
        String config = Shell.SMALL_OU + "estimator: {type: monte-carlo, particles: 10, replicates: 2}";
        shell.run("run", config).succeeded();
        shell.run("run", LINK + "./longshot.schema.json\n" + config).succeeded();
        assertEquals(List.of(), shell.redone());
    }

    @Test
    void anUnknownSchemaIsRefused() {
        Shell.call("schema", "results").refused("expected config or result");
    }
}
