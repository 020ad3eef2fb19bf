package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads text as editors and spreadsheets save it. */
public final class TextFile {
    private static final Charset WINDOWS = Charset.forName("windows-1252");
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

    private TextFile() {}

    /**
     * The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, without a byte-order mark and with every line end as
     * {@code \n}.
     *
     * @param maxMegabytes the largest file to read, in units of 2²⁰ bytes; below 2,048
     * @throws DataFileException if the file cannot be read, is larger than that, or is not text
     */
    public static String read(Path file, int maxMegabytes) {
        int limit = maxMegabytes << 20;
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) <= limit) {
                Heap.require(file, 2.0 * Files.size(file));
            }
            // A pipe or a device has no size until it is read.
            byte[] bytes = Files.size(file) > limit ? null : in.readNBytes(limit + 1);
            if (bytes == null || bytes.length > limit) {
                throw new DataFileException(
                        file,
                        "it is larger than the limit of " + maxMegabytes
                                + " MB for this kind of file; leave out what is not needed, or save large arrays as .npy");
            }
            String text =
                    decode(bytes).replace("\ufeff", "").replace("\r\n", "\n").replace('\r', '\n');
            if (text.indexOf('\0') >= 0) {
                throw new DataFileException(file, "this is not a text file");
            }
            // MS-DOS's end-of-file mark, which some exporters still write.
            return text.endsWith("\u001a") ? text.substring(0, text.length() - 1) : text;
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static String decode(byte[] bytes) {
        if (bytes.length >= 4) {
            if (bytes[0] == 0 && bytes[1] == 0) {
                return new String(bytes, UTF_32BE);
            }
            if (bytes[2] == 0 && bytes[3] == 0) {
                return new String(bytes, UTF_32LE);
            }
            // A mark, or the zero byte of a first character that is ASCII.
            if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
                return new String(bytes, StandardCharsets.UTF_16LE);
            }
            if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
                return new String(bytes, StandardCharsets.UTF_16BE);
            }
        }
        // The strict decoder takes twice the memory, so it is asked only when this one has met a doubtful byte.
        String lenient = new String(bytes, StandardCharsets.UTF_8);
        if (lenient.indexOf('\ufffd') < 0) {
            return lenient;
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return new String(bytes, WINDOWS);
        }
    }
}
