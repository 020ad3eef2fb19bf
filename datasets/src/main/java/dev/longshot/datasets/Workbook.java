package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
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

    /** Stands for a formula without a stored value, which is a fault only in a cell that is read. */
    private static final String UNCALCULATED = "#UNCALCULATED!";

    /** Stands for a formula's stored 0, until it is known whether any formula has another value. */
    private static final String ZERO = "\0";

    private static final int CHUNK = 1 << 16;
    private static final String TEXT_FORMULA = " t=\"str\"";
    private static final Pattern CALCULATE_ON_LOAD = Pattern.compile("fullCalcOnLoad=[\"'](1|true)");

    private Workbook() {}

    static void requireCalculated(Path file, Row row) {
        if (row.cells().contains(UNCALCULATED)) {
            throw new DataFileException(
                    file,
                    "line " + row.line() + " has a formula with no stored value, and Longshot calculates none; open the"
                            + " workbook in a spreadsheet program, recalculate it, and save it");
        }
    }

    /** By its content, whatever its name; a damaged one by its name. */
    static boolean is(Path file) {
        if (!ArrayFile.isZip(file)) {
            return false;
        }
        try (ZipFile zip = new ZipFile(file.toFile())) {
            return ArrayFile.entries(zip).stream()
                    .anyMatch(entry -> entry.getName().equals("[Content_Types].xml"));
        } catch (IOException damaged) {
            return file.toString().toLowerCase(Locale.ROOT).endsWith(".xlsx");
        }
    }

    static List<List<Line>> read(Path file, int maxMegabytes) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            long limit = (long) maxMegabytes << 20;
            List<? extends ZipEntry> parts = ArrayFile.entries(zip).stream()
                    .filter(entry ->
                            entry.getName().endsWith(".xml") || entry.getName().endsWith(".rels"))
                    .toList();
            if (parts.stream().mapToDouble(ZipEntry::getSize).sum() > (double) limit) {
                throw new DataFileException(
                        file,
                        "unpacked, it is larger than the limit of " + maxMegabytes
                                + " MB for this kind of file; save the one sheet that is needed, or save it as CSV");
            }
            boolean textFormulas = false;
            for (ZipEntry part : parts) {
                try (InputStream in = zip.getInputStream(part)) {
                    textFormulas |= hasTextFormula(in, part.getSize());
                    if (in.read() >= 0) {
                        throw new ZipException(part.getName() + " is larger than it says");
                    }
                }
            }
            return sheets(file, awaitsCalculation(zip), textFormulas);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    /** Reads a part to its stated end. The library does not tell a formula's type, so it is looked for here. */
    private static boolean hasTextFormula(InputStream in, long size) throws IOException {
        boolean found = false;
        String tail = "";
        for (long left = size; left > 0; left -= CHUNK) {
            byte[] bytes = new byte[(int) Math.min(CHUNK, left)];
            IOUtils.readFully(in, bytes);
            String text = tail + new String(bytes, StandardCharsets.ISO_8859_1);
            found |= text.contains(TEXT_FORMULA) || text.contains(TEXT_FORMULA.replace('"', '\''));
            tail = StringUtils.right(text, TEXT_FORMULA.length());
        }
        return found;
    }

    /** Some libraries store 0 for every formula, and ask the spreadsheet program to calculate on opening. */
    private static boolean awaitsCalculation(ZipFile zip) throws IOException {
        ZipEntry settings = zip.getEntry("xl/workbook.xml");
        if (settings == null) {
            return false;
        }
        try (InputStream in = zip.getInputStream(settings)) {
            return CALCULATE_ON_LOAD
                    .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
                    .find();
        }
    }

    private static List<List<Line>> sheets(Path file, boolean awaitsCalculation, boolean textFormulas)
            throws IOException {
        List<List<Row>> sheets = new ArrayList<>();
        AtomicBoolean calculated = new AtomicBoolean(!awaitsCalculation);
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile())) {
            for (Sheet sheet : workbook.getSheets().toList()) {
                if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
                    sheets.add(rows(sheet, cell -> text(cell, calculated, textFormulas)));
                }
            }
        } catch (RuntimeException unreadable) {
            throw new DataFileException(
                    file, "this workbook cannot be read (" + unreadable.getMessage() + "); save it again, or as CSV");
        }
        String zero = calculated.get() ? "0" : UNCALCULATED;
        return sheets.stream().map(rows -> lines(rows, zero)).toList();
    }

    /** Those that are not empty. */
    private static List<Row> rows(Sheet sheet, Function<Cell, String> text) throws IOException {
        LongSummaryStatistics widths = new LongSummaryStatistics();
        try (Stream<org.dhatim.fastexcel.reader.Row> stored = sheet.openStream()) {
            Stream<Row> rows = stored.map(row -> {
                widths.accept(row.getCellCount());
                if (widths.getCount() * widths.getMax() > MAX_CELLS) {
                    throw new IllegalArgumentException("a sheet spans more than the limit of " + MAX_CELLS
                            + " cells, so delete the rows and columns beyond its table");
                }
                return Row.trimmed(row.getRowNum(), row.stream().map(text).toList());
            });
            return rows.filter(row -> row.width() > 0).map(Row::packed).toList();
        }
    }

    /** The rows at one width, without the empty columns on their left, and with this text for each {@link #ZERO}. */
    private static List<Line> lines(List<Row> rows, String zero) {
        int width = rows.stream().mapToInt(Row::width).max().orElse(0);
        long margin = rows.stream()
                .mapToLong(
                        row -> row.cells().stream().takeWhile(String::isEmpty).count())
                .min()
                .orElse(0);
        List<Line> lines = new ArrayList<>();
        for (Row row : rows) {
            String text = row.padded(width).cells().stream().skip(margin).collect(Collectors.joining("\t"));
            lines.add(new Line(row.line(), text.replace(ZERO, zero), false));
        }
        return lines;
    }

    private static String text(@Nullable Cell cell, AtomicBoolean calculated, boolean textFormulas) {
        if (cell == null) {
            return "";
        }
        if (cell.getFormula() != null) {
            String stored = cell.getRawValue();
            // Only a formula that gives text may store an empty value.
            if (stored == null || (stored.isEmpty() && !textFormulas)) {
                return UNCALCULATED;
            }
            if (stored.equals("0")) {
                return ZERO;
            }
            calculated.set(true);
        }
        if (cell.getValue() instanceof BigDecimal number) {
            // A stored 1.234 is certain, and must not look like a thousand.
            return number + (THREE_DECIMALS.matcher(number.toString()).matches() ? "0" : "");
        }
        String shown = cell.getValue() == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : cell.getText();
        return shown.replaceAll("[\\s\u00a0]", " ").replace('"', '\u2033').strip();
    }
}
