package dev.longshot.pipeline.internal.support;

import dev.longshot.datasets.DataFileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.codec.digest.DigestUtils;

/** SHA-256, in hexadecimal. */
public final class Hashes {
    private Hashes() {}

    public static String ofFile(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return DigestUtils.sha256Hex(in);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    /** Of numbers, texts and records of them, by their JSON form. */
    public static String ofValues(Object... values) {
        return DigestUtils.sha256Hex(Json.write(Arrays.asList(values)));
    }
}
