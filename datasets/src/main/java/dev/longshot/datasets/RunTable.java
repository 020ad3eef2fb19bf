package dev.longshot.datasets;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * A user's table of experiments. Columns are found by name, in any order, and other columns are ignored.
 *
 * @param runs in the order of the file
 * @param notes what was assumed or passed over in reading it
 */
public record RunTable(List<Run> runs, List<String> notes) {
    private static final int MAX_MEGABYTES = 256;

    /** Lines with digits that a table may have besides its runs, such as titles and comments. */
    private static final int SPARE_LINES = 1_000;

    private static final int SAMPLED_LINES = 200;
    private static final int NAMED_LINES = 10;
    private static final Pattern PENDING =
            Pattern.compile("(?i)[-\u2013\u2014?.\u2026]*|pending|running|queued|submitted|waiting|todo|tbd");

    /** Anything that starts as a number does, or as a formula, is a slip of the hand and no word for a failure. */
    private static final Pattern MISTYPED = Pattern.compile("=.*|[-+\u2212<>~\u2248$\u20ac\u00a3(]?\\s*[.,]?\\d[^#]*");

    /** What became of a run. */
    public enum Status {
        /** Its output is a finite number. */
        COMPLETED,
        /** Its output is empty, a dash, or a word such as "running". */
        PENDING,
        /** Its output is anything else, such as NaN or "crashed". */
        FAILED
    }

    /**
     * One experiment.
     *
     * @param line where it stands in the file, from 1
     * @param inputs in the order in which their names were given
     * @param output NaN unless it is completed
     */
    public record Run(int line, double[] inputs, double output, Status status) {}

    /** How the words in one column are taken for numbers. */
    public interface Coding {
        /** The number for a cell; nothing if it has none. */
        OptionalDouble code(String cell);

        /** What the cells may hold, in words that follow "is not". */
        String expected();

        /** Some names, each of which stands for its index. Their case does not matter, nor does the way in which a number is written. */
        static Coding of(List<String> names) {
            return new Coding() {
                @Override
                public OptionalDouble code(String cell) {
                    return Stream.<Predicate<String>>of(cell::equals, name -> same(name, cell))
                            .flatMapToInt(test ->
                                    IntStream.range(0, names.size()).filter(index -> test.test(names.get(index))))
                            .asDoubleStream()
                            .findFirst();
                }

                @Override
                public String expected() {
                    return "one of those in the configuration, " + String.join(", ", names);
                }
            };
        }

        private static boolean same(String name, String cell) {
            // An apostrophe keeps a spreadsheet from taking a name for a formula.
            String bare = Normalizer.normalize(StringUtils.removeStart(cell, '\''), Normalizer.Form.NFKC);
            return Normalizer.normalize(name.strip(), Normalizer.Form.NFKC).equalsIgnoreCase(bare)
                    || (Numerals.isNumber(name) && Numerals.parse(name).equals(Numerals.parse(cell)));
        }
    }

    /**
     * Reads delimited text or an .xlsx workbook. A table with no header is read by position, if its width fits.
     *
     * @param inputs the names of the inputs' columns
     * @param output the output's name; without one, or in a table that has only the inputs, every run is pending
     * @param maxRuns the most rows to accept, whatever their status
     * @throws DataFileException if the file cannot be read or is over 256 MB or too large for memory, has too many rows, lacks a column or has
     *     it twice, or has a missing input or a mistyped number
     */
    public static RunTable read(Path file, List<String> inputs, Optional<String> output, int maxRuns) {
        return read(file, inputs, output, maxRuns, Map.of());
    }

    /**
     * The same, where some columns hold words.
     *
     * @param codings by the column's name. An output that has no code is read as any other
     * @throws DataFileException as {@link #read(Path, List, Optional, int)} does, or if an input has no code
     */
    public static RunTable read(
            Path file, List<String> inputs, Optional<String> output, int maxRuns, Map<String, Coding> codings) {
        return Heap.guard(file, () -> parse(file, inputs, output, maxRuns, codings));
    }

    private static RunTable parse(
            Path file, List<String> inputs, Optional<String> output, int maxRuns, Map<String, Coding> codings) {
        List<String> names = Stream.concat(inputs.stream(), output.stream()).toList();
        List<Line> lines = Line.only(
                file,
                Line.sheets(file, MAX_MEGABYTES),
                sheet -> !Block.find(file, sheet, inputs, names).isEmpty());
        long numbered = lines.stream().filter(Line::hasDigit).count();
        RunTable table = new RunTable(new ArrayList<>(), new ArrayList<>());
        if (numbered <= (long) maxRuns + SPARE_LINES
                && lines.stream()
                        .anyMatch(line ->
                                !line.commented() && line.text().chars().anyMatch(Character::isLetterOrDigit))) {
            List<Block> blocks = Block.find(file, lines, inputs, names);
            for (Block block : blocks.isEmpty() ? List.of(table.unnamed(file, lines, names)) : blocks) {
                table.add(block, inputs.size(), codings);
            }
        }
        if (numbered > (long) maxRuns + SPARE_LINES || table.runs.size() > maxRuns) {
            throw new DataFileException(
                    file,
                    "it has " + (table.runs.isEmpty() ? "about " + numbered : table.runs.size())
                            + " rows, and the limit is " + maxRuns);
        }
        return new RunTable(List.copyOf(table.runs), List.copyOf(table.notes));
    }

    /**
     * The lines of the runs with a status.
     *
     * @return line numbers from 1, in the file's order
     */
    public List<Integer> lines(Status status) {
        return runs.stream()
                .filter(run -> run.status() == status)
                .map(Run::line)
                .toList();
    }

    /** "line 3" or "lines 3, 8", cut short after ten. */
    public static String describe(List<Integer> lines) {
        return (lines.size() == 1 ? "line " : "lines ")
                + lines.stream().limit(NAMED_LINES).map(String::valueOf).collect(Collectors.joining(", "))
                + (lines.size() > NAMED_LINES ? " and " + (lines.size() - NAMED_LINES) + " more" : "");
    }

    private Block unnamed(Path file, List<Line> lines, List<String> names) {
        Optional<Header> nearest = lines.stream()
                .limit(SPARE_LINES)
                .filter(line -> Header.mayName(line, names))
                .map(line -> Header.of(line, names))
                .filter(header -> header.found() > 0)
                .max(Comparator.comparingLong(Header::found));
        if (nearest.isPresent() && !nearest.get().line().commented()) {
            throw missing(file, nearest.get());
        }
        Line first = lines.stream().filter(Line::hasContent).findFirst().orElseThrow();
        Cells delimiter = Cells.detect(lines.stream()
                .filter(line -> !line.commented() && line.hasDigit())
                .limit(SAMPLED_LINES)
                .map(Line::text)
                .toList());
        Row row = delimiter.row(first);
        Workbook.requireCalculated(file, row);
        if (nearest.isPresent() || row.numerals() != names.size() || row.width() != names.size()) {
            throw missing(file, nearest.orElse(new Header(first, names, delimiter, row.cells())));
        }
        notes.add("it has no header, so its columns are taken to be " + String.join(", ", names));
        return new Block(file, new Header(new Line(0, String.join(" ", names), false), names, delimiter, names), lines);
    }

    private static DataFileException missing(Path file, Header header) {
        String absent = header.names().stream()
                .filter(name -> header.columns(name).length == 0)
                .map(name -> "'" + name + "'")
                .collect(Collectors.joining(" or "));
        String present = StringUtils.abbreviate(header.cells().toString(), 300);
        return new DataFileException(
                file,
                "it has no column named " + absent + "; line " + header.line().number() + " has " + present);
    }

    private void add(Block written, int inputs, Map<String, Coding> codings) {
        Header header = written.header();
        List<String> names = header.names();
        Set<Integer> remarked = written.remarked(names.subList(0, inputs));
        Block block = written.uncommenting(remarked);
        Cells delimiter = block.delimiter();
        int[] columns = names.stream().mapToInt(name -> column(block, name)).toArray();
        CodedCells coded = new CodedCells(names, columns, inputs, codings);
        List<Row> rows = block.rows().stream().map(coded::in).toList();
        if (Arrays.stream(columns).anyMatch(column -> column < 0)
                && (Row.trimmed(0, header.cells()).width() > inputs
                        || rows.stream().anyMatch(row -> row.width() > inputs))) {
            throw missing(block.file(), header);
        }
        List<Row> wanted = new ArrayList<>();
        List<Integer> passed = new ArrayList<>();
        Set<Integer> labelled = new HashSet<>();
        Set<Integer> doubtful = new TreeSet<>(remarked);
        for (Row row : rows) {
            Row own = new Row(
                    row.line(), Arrays.stream(columns).mapToObj(row::cell).toList());
            boolean numbered = own.cells().stream().limit(inputs).allMatch(Numerals::isNumber);
            boolean plainTotal = row.describesSpread()
                    || (row.summarises() && (own.mentionsTotal() || !numbered))
                    || own.namesStatistic();
            if (!plainTotal) {
                Workbook.requireCalculated(block.file(), own);
            }
            if (!plainTotal && own.cells().stream().anyMatch(Numerals::isNumber)) {
                requireWidth(block, delimiter, row, columns);
                wanted.add(own);
                if (row.mentionsTotal() || row.namesStatistic()) {
                    labelled.add(row.line());
                }
                if (row.summarises()) {
                    doubtful.add(row.line());
                }
            } else if (!row.cells().isEmpty() && (!wanted.isEmpty() || row.numerals() > 0 || names.size() == 1)) {
                // With a single column, a row of units cannot be told from a first value that is missing.
                passed.add(row.line());
            }
        }
        block.lines().stream()
                .filter(line -> line.commented() && delimiter.row(line).numerals() >= inputs)
                .forEach(line -> passed.add(line.number()));
        List<Row> settled = DecimalMarks.settle(block.file(), wanted, delimiter == Cells.COMMA);
        Set<Integer> totals = Totals.among(settled, labelled);
        passed.addAll(totals);
        doubtful.removeAll(totals);
        note(passed, " passed over, as a comment, a total or a row without numbers");
        note(
                List.copyOf(doubtful),
                " read as a run with a remark, since every input has a number and they are not the other rows' totals;"
                        + " delete a row that is no run");
        settled.stream()
                .filter(row -> !totals.contains(row.line()))
                .forEach(row -> runs.add(run(block.file(), coded.require(block.file(), row), names, inputs)));
    }

    private void note(List<Integer> lines, String what) {
        if (!lines.isEmpty()) {
            notes.add(describe(lines.stream().sorted().toList()) + what);
        }
    }

    private static int column(Block block, String name) {
        int[] found = block.header().columns(name);
        if (found.length > 1) {
            throw new DataFileException(
                    block.file(),
                    "line " + block.header().line().number() + ": columns " + (found[0] + 1) + " and " + (found[1] + 1)
                            + " could both be '" + name + "'; rename one");
        }
        return found.length == 0 ? -1 : found[0];
    }

    /** Words may spill past the last column. Numbers there mean that the cells have shifted. */
    private static void requireWidth(Block block, Cells delimiter, Row row, int[] columns) {
        int width = block.header().width();
        int from = Arrays.stream(columns).anyMatch(column -> column == width - 1) ? width : width - 1;
        if (row.width() > width
                && (delimiter == Cells.SPACES
                        ? Numerals.meant(row.cell(from))
                        : row.cells().stream().skip(from).anyMatch(Numerals::meant))) {
            throw new DataFileException(
                    block.file(),
                    "line " + row.line() + " has " + row.width() + " values, but the header has " + width
                            + "; is a name missing, or does a number or a text hold the delimiter?");
        }
    }

    private static Run run(Path file, Row row, List<String> names, int inputs) {
        double[] values = row.numbers();
        for (int j = 0; j < values.length; j++) {
            if (Double.isNaN(values[j])
                    && (j < inputs || MISTYPED.matcher(row.cell(j)).matches())) {
                String fault =
                        row.cell(j).isEmpty() ? "the value is missing" : "'" + row.cell(j) + "' is not a finite number";
                throw new DataFileException(file, "line " + row.line() + ", column '" + names.get(j) + "': " + fault);
            }
        }
        double output = values.length > inputs ? values[inputs] : Double.NaN;
        Status status = !Double.isNaN(output)
                ? Status.COMPLETED
                : PENDING.matcher(row.cell(inputs)).matches() ? Status.PENDING : Status.FAILED;
        return new Run(row.line(), Arrays.copyOf(values, inputs), output, status);
    }

    /**
     * Puts numbers in the place of a table's words, so that its rows can be judged as any others are.
     *
     * @param columns where each of the names stands; the inputs come first
     */
    private record CodedCells(List<String> names, int[] columns, int inputs, Map<String, Coding> codings) {
        /** This goes before a word without a code, which might otherwise pass for a number or a total's label. */
        private static final String UNKNOWN = "\u0001";

        /** A whole row with its codes. One that has no number for some other input is no run, and stays as it is. */
        Row in(Row row) {
            boolean numbered = IntStream.range(0, inputs)
                    .filter(j -> !codings.containsKey(names.get(j)))
                    .mapToObj(j -> row.cell(columns[j]))
                    .reduce((one, other) -> Numerals.isNumber(one) ? one : other)
                    .map(Numerals::isNumber)
                    .orElse(true);
            if (codings.isEmpty() || !numbered) {
                return row;
            }
            List<String> cells = new ArrayList<>(row.cells());
            for (int j = 0; j < names.size(); j++) {
                Coding coding = codings.get(names.get(j));
                String cell = row.cell(columns[j]);
                if (coding != null && !cell.isEmpty()) {
                    OptionalDouble code = coding.code(cell);
                    boolean left = j >= inputs || (columns[j] == 0 && (row.summarises() || row.namesStatistic()));
                    cells.set(
                            columns[j], code.isPresent() ? written(code.getAsDouble()) : left ? cell : UNKNOWN + cell);
                }
            }
            return new Row(row.line(), cells);
        }

        /** A run's own cells, unless one of its inputs has no code. */
        Row require(Path file, Row own) {
            List<String> cells = new ArrayList<>(own.cells());
            for (int j = 0; j < inputs; j++) {
                Coding coding = codings.get(names.get(j));
                if (coding != null && !own.cell(j).isEmpty() && !Numerals.isNumber(own.cell(j))) {
                    // A word is still there if another input lacks its number, and that is then the fault.
                    OptionalDouble code = coding.code(own.cell(j));
                    if (code.isPresent()) {
                        cells.set(j, written(code.getAsDouble()));
                        continue;
                    }
                    throw new DataFileException(
                            file,
                            "line " + own.line() + ", column '" + names.get(j) + "': '"
                                    + own.cell(j).replace(UNKNOWN, "") + "' is not " + coding.expected());
                }
            }
            return new Row(own.line(), cells);
        }

        /** A whole number has no mark, which could be held against the table's own decimal marks. */
        private static String written(double code) {
            return code == Math.rint(code) ? String.valueOf((long) code) : String.valueOf(code);
        }
    }
}
