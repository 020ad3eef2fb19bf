package dev.longshot.pipeline;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.FileUtils;

/**
 * A job.yaml and its run folder as a release wrote them, less the figures and any file that names an absolute
 * path. They stand for what users have stored, so never make them again.
 */
record ReleasedFolder(Shell shell) {
    static ReleasedFolder unpack(String name, Path folder) throws IOException {
        return unpack(1, name, folder);
    }

    static ReleasedFolder unpack(int format, String name, Path folder) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(
                ReleasedFolder.class.getResourceAsStream("/format-" + format + "/" + name + ".zip"))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                FileUtils.writeByteArrayToFile(folder.resolve(entry.getName()).toFile(), zip.readAllBytes());
            }
        }
        return new ReleasedFolder(new Shell(folder));
    }

    String config() throws IOException {
        return Files.readString(shell.folder().resolve("job.yaml"));
    }

    /** Runs its configuration again, and gives the messages. */
    String rerun(String... options) throws IOException {
        return shell.run("run", config(), options).succeeded().err();
    }

    Path file(String name) {
        return shell.out().resolve(name);
    }

    /** Reads a file and deletes it, so that a run has to write it again. */
    String take(String name) throws IOException {
        String text = shell.read(name);
        Files.delete(file(name));
        return text;
    }

    JsonObject result() throws IOException {
        return JsonParser.parseString(shell.read("result.json")).getAsJsonObject();
    }

    /** The SHA-256 of each stage's file, by NAME-HASH. A stage that is redone differs at least in its seconds. */
    Map<String, String> stages() throws IOException {
        Map<String, String> digests = new TreeMap<>();
        try (Stream<Path> files = Files.list(file("stages"))) {
            for (Path stage : files.toList()) {
                digests.put(
                        stage.getFileName().toString().replace(".npz", ""),
                        DigestUtils.sha256Hex(Files.readAllBytes(stage)));
            }
        }
        return digests;
    }
}
