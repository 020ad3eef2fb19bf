package dev.longshot.datasets;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** An Excel workbook (.xlsx) as lines of text. Formulas give their stored values, and nothing is evaluated. */
final class Workbook {
    private static final Pattern THREE_DECIMALS = Pattern.compile("-?\\d+\\.\\d{3}");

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
            if (zip.stream()
                            .filter(entry -> entry.getName().endsWith(".xml"))
                            .mapToLong(ZipEntry::getSize)
                            .sum()
                    > (long) maxMegabytes << 20) {
                throw new DataFileException(
                        file, "unpacked, it is larger than the limit of " + maxMegabytes + " MB for this kind of file");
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
                        sheets.add(lines(rows.map(row -> Row.trimmed(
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
