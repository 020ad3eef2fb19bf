package dev.longshot.datasets;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A NumPy archive: named arrays in a zip file, and short texts beside them. Reading checks every entry's checksum.
 * Each {@code put} changes this archive, replaces an entry of the same name and kind, and returns the archive; it is
 * not safe on several threads.
 */
public final class Npz {
    private static final String ARRAY = ".npy";
    private static final String TEXT = ".txt";
    private static final int MAX_TEXT = 1 << 26;
    private static final int MAX_GIGABYTES = 4;

    /** Deflate cannot shrink anything by a larger factor. */
    private static final int MAX_DEFLATION = 1_032;

    /** A fixed date, so that equal content gives equal bytes. */
    private static final LocalDateTime DATE = LocalDateTime.of(2000, 1, 1, 0, 0);

    private final Path source;
    private final Map<String, NumericArray> arrays = new LinkedHashMap<>();
    private final Map<String, String> texts = new LinkedHashMap<>();

    private Npz(Path source) {
        this.source = source;
    }

    /** An archive to fill and write. */
    public static Npz empty() {
        return new Npz(Path.of("archive"));
    }

    /**
     * Reads a whole archive, compressed or not.
     *
     * @throws DataFileException if the file cannot be read, is damaged, unpacks to more than 4 GB, or has an array
     *     that {@link Npy#read(Path)} would refuse
     */
    public static Npz read(Path file) {
        return read(file, name -> true, 1);
    }

    /** Reads the entries whose names are wanted; the others may be of any type. The caller will hold this many copies. */
    static Npz read(Path file, Predicate<String> wanted, int copies) {
        Npz archive = new Npz(file);
        try (ZipFile zip = new ZipFile(file.toFile())) {
            List<? extends ZipEntry> entries = ArrayFile.entries(zip).stream()
                    .filter(entry ->
                            (entry.getName().endsWith(ARRAY) || entry.getName().endsWith(TEXT))
                                    && wanted.test(nameOf(entry)))
                    .toList();
            // No entry is read past the size that it declares, so a false one cannot get round this.
            if (entries.stream().mapToDouble(ZipEntry::getSize).sum() > (double) ((long) MAX_GIGABYTES << 30)) {
                throw new DataFileException(
                        file, "unpacked, it is larger than the limit of " + MAX_GIGABYTES + " GB; save fewer values");
            }
            // No checksum covers the names, and a damaged one must not stand in for another.
            if (entries.stream().map(ZipEntry::getName).distinct().count() < entries.size()) {
                throw new ZipException("two entries have one name");
            }
            for (ZipEntry entry : entries) {
                archive.readEntry(zip, entry, copies);
            }
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
        return archive;
    }

    /** The names of the arrays in a file. */
    static List<String> arrayNames(Path file) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            return ArrayFile.entries(zip).stream()
                    .filter(entry -> entry.getName().endsWith(ARRAY))
                    .map(Npz::nameOf)
                    .toList();
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static String nameOf(ZipEntry entry) {
        return entry.getName().substring(0, entry.getName().lastIndexOf('.'));
    }

    private void readEntry(ZipFile zip, ZipEntry entry, int copies) throws IOException {
        if (entry.getSize() / MAX_DEFLATION > Math.min(entry.getCompressedSize(), Files.size(source))) {
            throw new ZipException(entry.getName() + " claims more bytes than the file can hold");
        }
        try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
            if (entry.getName().endsWith(ARRAY)) {
                put(nameOf(entry), Npy.read(source, in, entry.getSize(), copies));
            } else {
                byte[] text = in.readNBytes((int) Math.max(0, Math.min(MAX_TEXT, entry.getSize())));
                put(nameOf(entry), new String(text, StandardCharsets.UTF_8));
            }
            if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new ZipException("the checksum of " + entry.getName() + " is wrong");
            }
        }
    }

    /** Adds an array. */
    public Npz put(String name, NumericArray array) {
        arrays.put(name, array);
        return this;
    }

    /** Adds an array with one axis. */
    public Npz put(String name, double... values) {
        return put(name, NumericArray.of(values));
    }

    /**
     * Adds an array with two axes.
     *
     * @throws IllegalArgumentException if the rows differ in length
     */
    public Npz put(String name, double[][] rows) {
        return put(name, NumericArray.ofRows(rows));
    }

    /** Adds a text. */
    public Npz put(String name, String text) {
        texts.put(name, text);
        return this;
    }

    /** Marks what this archive holds, and the version of its layout. */
    public Npz stamp(String kind, int format) {
        return put("kind", kind).put("format", format);
    }

    /**
     * Refuses an archive that is not of this kind, or whose layout is newer than this one.
     *
     * @param format the newest that the caller can read
     * @return this archive
     * @throws DataFileException if the kind differs, or the format is missing or newer
     */
    public Npz expect(String kind, int format) {
        if (!kind.equals(texts.get("kind"))) {
            throw new DataFileException(source, "this is not a Longshot " + kind + " file");
        }
        if (number("format") > format) {
            throw new DataFileException(
                    source,
                    "it has format " + (int) number("format") + ", and this Longshot reads up to " + format
                            + "; use a newer Longshot");
        }
        return this;
    }

    /** Whether an array or a text of this name is present. */
    public boolean has(String name) {
        return arrays.containsKey(name) || texts.containsKey(name);
    }

    /**
     * An array that must be present.
     *
     * @throws DataFileException if it is missing
     */
    public NumericArray array(String name) {
        return present(name, arrays.get(name));
    }

    /**
     * The values of an array that must be present.
     *
     * @throws DataFileException if it is missing
     */
    public double[] values(String name) {
        return array(name).values();
    }

    /**
     * An array of one value.
     *
     * @throws DataFileException if it is missing, or does not have exactly one value
     */
    public double number(String name) {
        if (values(name).length != 1) {
            throw new DataFileException(source, "its entry '" + name + "' should be one number");
        }
        return values(name)[0];
    }

    /**
     * A text that must be present.
     *
     * @throws DataFileException if it is missing
     */
    public String text(String name) {
        return present(name, texts.get(name));
    }

    /**
     * The refusal of an archive whose entries are whole, but make no sense.
     *
     * @return an exception for the caller to throw
     */
    public DataFileException damaged(String cause) {
        return new DataFileException(source, cause + "; save it again");
    }

    private <T> T present(String name, @Nullable T entry) {
        if (entry == null) {
            throw new DataFileException(source, "it has no entry '" + name + "'");
        }
        return entry;
    }

    /**
     * Writes the archive uncompressed, and leaves the stream open. Equal content in equal order gives equal bytes.
     *
     * @throws IOException if the stream fails
     */
    public void write(OutputStream out) throws IOException {
        ZipOutputStream zip = new ZipOutputStream(out);
        // Measured values hardly compress, and trying is slow.
        zip.setLevel(0);
        for (Map.Entry<String, String> text : texts.entrySet()) {
            zip.putNextEntry(entry(text.getKey() + TEXT));
            zip.write(text.getValue().getBytes(StandardCharsets.UTF_8));
        }
        for (Map.Entry<String, NumericArray> array : arrays.entrySet()) {
            zip.putNextEntry(entry(array.getKey() + ARRAY));
            Npy.write(array.getValue(), zip);
        }
        zip.finish();
    }

    private static ZipEntry entry(String name) {
        ZipEntry entry = new ZipEntry(name);
        entry.setTimeLocal(DATE);
        return entry;
    }
}
