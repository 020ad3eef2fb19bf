package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A header with the lines below it. Files that were joined end to end have several, whose columns may differ. */
record Block(Path file, Header header, List<Line> lines) {
    /** The blocks under every line that has all the required names. There are none if no line has. */
    static List<Block> find(Path file, List<Line> lines, List<String> required, List<String> names) {
        List<Block> blocks = new ArrayList<>();
        for (Line line : lines) {
            Header header = Header.mayName(line, required) ? Header.of(line, names) : null;
            Block last = blocks.isEmpty() ? null : blocks.get(blocks.size() - 1);
            boolean naming = header != null
                    && required.stream().allMatch(name -> header.columns(name).length > 0)
                    && (last == null || !last.holdsRun(last.header.delimiter().row(line), required))
                    && header.cells().stream()
                            .allMatch(cell -> !Numerals.isNumber(cell) || names.contains(cell) || last == null);
            if (header != null && naming && (last == null || last.yieldsTo(header))) {
                blocks.add(new Block(file, header, new ArrayList<>()));
            } else if (last != null && !naming) {
                last.lines().add(line);
            }
        }
        if (blocks.size() < 2) {
            return blocks;
        }
        // A title can mention every name, but has no numbers of its own below it.
        List<Block> filled = blocks.stream()
                .filter(block -> block.rows().stream().anyMatch(row -> row.numerals() > 0))
                .toList();
        return filled.isEmpty() ? List.of(blocks.get(blocks.size() - 1)) : filled;
    }

    /** Whether a row has a number under every input, so that any names in it are only a remark. */
    private boolean holdsRun(Row row, List<String> inputs) {
        return header.columns(inputs)
                .mapToObj(row::cell)
                .allMatch(cell -> Numerals.isNumber(cell) && !header.names().contains(cell));
    }

    /**
     * The commented lines that are runs whose first cell is a remark such as "# checked". Where the first column is an
     * input or numbers the runs, the mark can only be meant to leave a run out.
     */
    Set<Integer> remarked(List<String> inputs) {
        if (lines.stream().noneMatch(Line::commented)
                || header.columns(header.names()).anyMatch(column -> column == 0)) {
            return Set.of();
        }
        List<Row> others = rows().stream().filter(row -> row.numerals() > 0).toList();
        Cells delimiter = delimiter();
        boolean numbered = !others.isEmpty()
                && !Table.namesRemarks(header.cells().get(0))
                && others.stream().allMatch(row -> row.cell(0).chars().anyMatch(Character::isDigit));
        return lines.stream()
                .filter(Line::commented)
                .map(line -> cut(line, delimiter))
                .filter(row -> !row.cell(0).isEmpty()
                        && row.width() <= header.width()
                        && !(numbered && row.cell(0).chars().anyMatch(Character::isDigit))
                        && !(delimiter == Cells.SPACES && Numerals.meant(row.cell(0)))
                        && holdsRun(row, inputs))
                .map(Row::line)
                .collect(Collectors.toSet());
    }

    private Row cut(Line line, Cells delimiter) {
        Row row = delimiter.row(line);
        return delimiter == Cells.SPACES && row.width() > header.width()
                ? new Row(line.number(), Words.of(line.text()).phrases().texts())
                : row;
    }

    /** The same, with these lines no longer taken for comments. */
    Block uncommenting(Set<Integer> numbers) {
        Stream<Line> marked = lines.stream()
                .map(line -> numbers.contains(line.number()) ? new Line(line.number(), line.text(), false) : line);
        return new Block(file, header, marked.toList());
    }

    /** A remark among the rows is no header; nor is the shorter one that comes with appended suggestions. */
    private boolean yieldsTo(Header other) {
        boolean started = lines.stream().anyMatch(line -> !line.commented() && line.hasDigit());
        boolean repeats = other.delimiter() == header.delimiter()
                && Collections.indexOfSubList(header.cells(), other.cells()) == 0;
        return !repeats && (!started || !other.line().commented() || other.width() == header.width());
    }

    /** The header's delimiter, unless most rows lack it: programs write the two separately. */
    Cells delimiter() {
        List<String> texts = data().stream().map(Line::text).toList();
        return header.width() == 1 || texts.isEmpty() || header.delimiter().usedBy(texts)
                ? header.delimiter()
                : Cells.detect(texts);
    }

    /** The rows, cut so that each cell stands at its header's index. */
    List<Row> rows() {
        Cells delimiter = delimiter();
        List<Row> rows = delimiter == Cells.SPACES && header.delimiter() == Cells.SPACES
                ? aligned()
                : data().stream().map(delimiter::row).toList();
        // R and pandas leave the column of row names out of the header.
        long wider =
                rows.stream().filter(row -> row.width() == header.width() + 1).count();
        if (2 * wider <= rows.size()
                || !areRowNames(rows.stream().map(row -> row.cell(0)).toList())) {
            return rows;
        }
        return rows.stream()
                .map(row -> new Row(row.line(), row.cells().stream().skip(1).toList()))
                .toList();
    }

    /** Whether cells are an index, or words that all differ. */
    private static boolean areRowNames(List<String> cells) {
        if (cells.stream().anyMatch(Numerals::meant)) {
            return Numerals.isIndex(cells);
        }
        return cells.stream().distinct().count() == cells.size();
    }

    private List<Line> data() {
        return lines.stream().filter(Line::hasContent).toList();
    }

    private List<Row> aligned() {
        Words titles = Header.words(header.line(), header.names());
        int width = titles.list().size();
        List<Row> rows = new ArrayList<>();
        for (Line line : data()) {
            Words words = Words.of(line.text());
            Words phrases = words.phrases();
            // Where two spaces or more part the columns, one space is within a text.
            boolean wide = phrases.list().size() > 1 && line.text().strip().contains("  ");
            Optional<List<String>> placed = wide ? phrases.below(titles) : Optional.empty();
            List<String> cells = placed.orElse(
                    words.list().size() > width && phrases.list().size() == width ? phrases.texts() : words.texts());
            rows.add(Row.trimmed(line.number(), cells));
            if (placed.isEmpty() && cells.size() < width && cells.stream().anyMatch(Numerals::meant)) {
                requireOnlyTheEndMissing(new Row(line.number(), cells));
            }
        }
        return rows;
    }

    /**
     * With single spaces, a gap in the middle of a row looks like one at its end. The end is believed if every column is
     * known; or if a full row has its words and numbers in the same places, and lacks only text or a known column here.
     */
    private void requireOnlyTheEndMissing(Row row) {
        int width = header.width();
        Set<Integer> known = header.columns(header.names()).boxed().collect(Collectors.toSet());
        Stream<Row> full = lines.stream()
                .filter(line -> !line.commented())
                .map(line -> new Row(line.number(), Words.of(line.text()).texts()))
                .filter(other -> other.width() == width);
        int present = row.width();
        boolean believed = known.size() == width
                || full.anyMatch(other -> IntStream.range(0, present)
                                .allMatch(j -> known.contains(j)
                                        || Numerals.meant(row.cell(j)) == Numerals.meant(other.cell(j)))
                        && (known.contains(present)
                                || IntStream.range(present, width).noneMatch(j -> Numerals.meant(other.cell(j)))));
        if (!believed) {
            throw new DataFileException(
                    file,
                    "line " + row.line() + " has " + present + " values for " + width
                            + " columns, and the spaces do not show which is missing; write - in its place, and no spaces in the header's names");
        }
    }
}
