package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;

/** A JSON Schema as it is handed to users. It carries a hash of itself, by which any version knows a copy that nobody has changed. */
enum SchemaFile {
    CONFIG,
    RESULT;

    /** Later versions look for these words in the copies that users keep, so they must not change. */
    private static final String STAMP = "{\n  \"$comment\": \"Written by Longshot, with the SHA-256 ";

    private static final Pattern STAMPED =
            Pattern.compile(Pattern.quote(STAMP) + "(\\p{XDigit}{64})\",(.*)", Pattern.DOTALL);
    private static final long MOST_BYTES = 10_000_000;

    String text() {
        String body = Resources.text("/schemas/" + name().toLowerCase(Locale.ROOT) + ".schema.json")
                .replace("\r\n", "\n")
                .substring(1);
        return STAMP + DigestUtils.sha256Hex(body) + "\"," + body;
    }

    /** Where the schema of a configuration goes: the first name beside it that is free, or that holds Longshot's own copy. */
    static Path beside(Path config) {
        Path file = config.resolveSibling("longshot.schema.json");
        for (int n = 2; Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !unchanged(file); n++) {
            file = config.resolveSibling("longshot-" + n + ".schema.json");
        }
        return file;
    }

    /** Git may have changed the line ends, which does not make a copy the user's. */
    private static boolean unchanged(Path file) {
        try {
            if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) || Files.size(file) > MOST_BYTES) {
                return false;
            }
            Matcher parts = STAMPED.matcher(Files.readString(file).replace("\r\n", "\n"));
            return parts.matches() && DigestUtils.sha256Hex(parts.group(2)).equals(parts.group(1));
        } catch (IOException unreadable) {
            return false;
        }
    }
}
