package dev.longshot.pipeline.internal.store;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class JournalPropertiesTest {
    private static final int RECORDS = 4;
    private static final long MOST_BYTES = 20_000_000;

    @TempDir
    Path folder;

    private static KeptRecord record(long key, int longest, UniformRandomProvider random) {
        return new KeptRecord(
                key,
                random.nextDouble(),
                random.ints(random.nextInt(4), 0, longest)
                        .mapToObj(length -> random.longs(length)
                                .mapToDouble(Double::longBitsToDouble)
                                .toArray())
                        .toList());
    }

    private static byte[] bytes(List<KeptRecord> records) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (KeptRecord record : records) {
            record.write(out);
        }
        return out.toByteArray();
    }

    private Optional<KeptRecord> read(byte[] bytes) throws IOException {
        return KeptRecord.read(new ByteArrayInputStream(bytes), bytes.length, folder);
    }

    private static void same(KeptRecord expected, KeptRecord read) {
        assertEquals(expected.key(), read.key());
        assertEquals(expected.seconds(), read.seconds());
        assertArrayEquals(expected.arrays().toArray(), read.arrays().toArray());
    }

    /** Cuts the bytes short, changes some, splices in a piece from elsewhere, or writes a huge length over them. */
    private static byte[] damaged(byte[] whole, UniformRandomProvider random) {
        byte[] bytes = whole.clone();
        int at = random.nextInt(whole.length - Integer.BYTES);
        switch (random.nextInt(4)) {
            case 0 -> bytes = Arrays.copyOf(whole, at);
            case 1 -> {
                for (int flips = random.nextInt(3); flips >= 0; flips--) {
                    bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
                }
            }
            case 2 -> {
                int from = random.nextInt(whole.length);
                bytes = ByteBuffer.allocate(at + whole.length - from)
                        .put(whole, 0, at)
                        .put(whole, from, whole.length - from)
                        .array();
            }
            default -> ByteBuffer.wrap(bytes).putInt(at, random.nextBoolean() ? -1 : 0x7f7f7f7f);
        }
        return bytes;
    }

    private static long allocated() {
        return ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getCurrentThreadAllocatedBytes();
    }

    @Test
    void aRecordReadsBackAndItsDamageGivesNoOther() throws IOException {
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 3_000; trial++) {
            KeptRecord record = record(random.nextLong(), trial < 10 ? 100_000 : 6, random);
            byte[] whole = bytes(List.of(record));
            assertEquals(record.size(), whole.length);
            same(record, read(whole).orElseThrow());
            long before = allocated();
            read(damaged(whole, random)).ifPresent(found -> same(record, found));
            assertTrue(allocated() - before < MOST_BYTES);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {Long.MIN_VALUE, -1, 0, 5, Integer.MAX_VALUE, Long.MAX_VALUE})
    void aFalseLengthWithATrueChecksumIsNoRecord(long length) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(bytes(List.of(new KeptRecord(1, 2, List.of(new double[] {3, 4})))));
        CRC32 checksum = new CRC32();
        checksum.update(bytes.putLong(24, length).array(), 0, 32);
        assertEquals(
                Optional.empty(),
                read(bytes.putInt(32, (int) checksum.getValue()).array()));
    }

    @Test
    void damageCostsAJournalOnlyTheRecordsThatItTouches() throws IOException {
        UniformRandomProvider random = Seed.of(2).random();
        Path file = folder.resolve(Journal.NAME);
        for (int trial = 0; trial < 100; trial++) {
            List<KeptRecord> records = IntStream.range(0, RECORDS)
                    .mapToObj(key -> record(key, 6, random))
                    .toList();
            byte[] bytes = damaged(bytes(records), random);
            Files.write(file, bytes);
            KeptRecord added = record(RECORDS, 6, random);
            try (Journal journal = new Journal(file, Terminal.silent())) {
                journal.append(added);
            }
            StringWriter warnings = new StringWriter();
            PrintWriter err = new PrintWriter(warnings);
            try (Journal journal = new Journal(file, new Terminal(err, err, false))) {
                for (KeptRecord record : records) {
                    boolean whole = new String(bytes, StandardCharsets.ISO_8859_1)
                            .contains(new String(bytes(List.of(record)), StandardCharsets.ISO_8859_1));
                    assertEquals(whole, journal.recall(record.key()).isPresent());
                    journal.recall(record.key()).ifPresent(found -> same(record, found));
                }
                same(added, journal.recall(RECORDS).orElseThrow());
            }
            assertEquals("", warnings.toString());
        }
    }
}
