package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** An Excel workbook (.xlsx) as lines of text. Formulas give their stored values, and nothing is evaluated. */
final class Workbook {
    private static final Pattern THREE_DECIMALS = Pattern.compile("-?\\d+\\.\\d{3}");

    /** Empty cells take no room in the file, but do once rows are read. */
    private static final long MAX_CELLS = 50_000_000;

    private Workbook() {}

    /** By its content, whatever its name; a damaged one by its name. */
    static boolean is(Path file) {
        if (!ArrayFile.isZip(file)) {
            return false;
        }
        try (ZipFile zip = new ZipFile(file.toFile())) {
            return zip.getEntry("[Content_Types].xml") != null;
        } catch (IOException damaged) {
            return file.toString().toLowerCase(Locale.ROOT).endsWith(".xlsx");
        }
    }

    static List<List<Line>> read(Path file, int maxMegabytes) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            long limit = (long) maxMegabytes << 20;
            List<? extends ZipEntry> parts = zip.stream()
                    .filter(entry ->
                            entry.getName().endsWith(".xml") || entry.getName().endsWith(".rels"))
                    .toList();
            if (parts.stream().mapToDouble(ZipEntry::getSize).sum() > (double) limit) {
                throw new DataFileException(
                        file,
                        "unpacked, it is larger than the limit of " + maxMegabytes
                                + " MB for this kind of file; save the one sheet that is needed, or save it as CSV");
            }
            for (ZipEntry part : parts) {
                try (InputStream in = zip.getInputStream(part)) {
                    in.skipNBytes(part.getSize());
                    if (in.read() >= 0) {
                        throw new ZipException(part.getName() + " is larger than it says");
                    }
                }
            }
            return sheets(file);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static List<List<Line>> sheets(Path file) throws IOException {
        List<List<Line>> sheets = new ArrayList<>();
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile())) {
            for (Sheet sheet : workbook.getSheets().toList()) {
                if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
                    try (Stream<org.dhatim.fastexcel.reader.Row> rows = sheet.openStream()) {
                        LongSummaryStatistics widths = new LongSummaryStatistics();
                        sheets.add(lines(rows.map(row -> counted(row, widths))
                                .map(row -> Row.trimmed(
                                        row.getRowNum(),
                                        row.stream().map(Workbook::text).toList()))
                                .filter(row -> !row.cells().isEmpty())
                                .toList()));
                    }
                }
            }
        } catch (RuntimeException unreadable) {
            throw new DataFileException(
                    file, "this workbook cannot be read (" + unreadable.getMessage() + "); save it again, or as CSV");
        }
        return sheets;
    }

    private static org.dhatim.fastexcel.reader.Row counted(
            org.dhatim.fastexcel.reader.Row row, LongSummaryStatistics widths) {
        widths.accept(row.getCellCount());
        if (widths.getCount() * widths.getMax() > MAX_CELLS) {
            throw new IllegalArgumentException("a sheet spans more than the limit of " + MAX_CELLS
                    + " cells, so delete the rows and columns beyond its table");
        }
        return row;
    }

    /** The rows at one width, without the empty columns on their left. */
    private static List<Line> lines(List<Row> rows) {
        int width = rows.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
        long margin = rows.stream()
                .mapToLong(
                        row -> row.cells().stream().takeWhile(String::isEmpty).count())
                .min()
                .orElse(0);
        return rows.stream()
                .map(row -> new Line(
                        row.line(),
                        row.padded(width).cells().stream().skip(margin).collect(Collectors.joining("\t")),
                        false))
                .toList();
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (cell.getValue() instanceof BigDecimal number) {
            // A stored 1.234 is certain, and must not look like a thousand.
            return number + (THREE_DECIMALS.matcher(number.toString()).matches() ? "0" : "");
        }
        String shown = cell.getValue() == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : cell.getText();
        // A formula that was never calculated must not pass for an empty cell.
        boolean uncalculated = shown.isEmpty() && cell.getRawValue() == null && cell.getFormula() != null;
        return (uncalculated ? "=" + cell.getFormula() : shown)
                .replaceAll("[\\s\u00a0]", " ")
                .replace('"', '\u2033')
                .strip();
    }
}
