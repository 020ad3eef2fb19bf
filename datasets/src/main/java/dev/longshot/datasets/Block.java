package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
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
                    && required.stream().allMatch(name -> header.columns(name, names).length > 0)
                    && (last == null || !last.holdsRun(line, required, names))
                    && header.cells().stream()
                            .allMatch(cell -> Numerals.parse(cell).isEmpty() || names.contains(cell) || last == null);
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
                .filter(block -> block.rows(names).stream().anyMatch(row -> row.numerals() > 0))
                .toList();
        return filled.isEmpty() ? List.of(blocks.get(blocks.size() - 1)) : filled;
    }

    /** Whether a line has a number under every input, so that any names in it are only a remark. */
    private boolean holdsRun(Line line, List<String> inputs, List<String> names) {
        return holdsRun(new Row(line.number(), header.delimiter().split(line.text())), inputs, names);
    }

    private boolean holdsRun(Row row, List<String> inputs, List<String> names) {
        return inputs.stream()
                .flatMapToInt(name -> Arrays.stream(header.columns(name, names)))
                .mapToObj(row::cell)
                .allMatch(cell -> Numerals.parse(cell).isPresent() && !names.contains(cell));
    }

    /**
     * The commented lines that are runs whose first cell is a remark such as "# checked". Where the first column is an
     * input or numbers the runs, the mark can only be meant to leave a run out.
     */
    Set<Integer> remarked(List<String> inputs, List<String> names) {
        if (lines.stream().noneMatch(Line::commented)
                || names.stream()
                        .flatMapToInt(name -> Arrays.stream(header.columns(name, names)))
                        .anyMatch(column -> column == 0)) {
            return Set.of();
        }
        List<Row> others =
                rows(names).stream().filter(row -> row.numerals() > 0).toList();
        Cells delimiter = delimiter();
        boolean numbered = !others.isEmpty()
                && !Table.namesRemarks(header.cells().get(0))
                && others.stream().allMatch(row -> row.cell(0).chars().anyMatch(Character::isDigit));
        return lines.stream()
                .filter(Line::commented)
                .map(line -> cut(line, delimiter))
                .filter(row -> !row.cell(0).isEmpty()
                        && row.cells().size() <= header.cells().size()
                        && !(numbered && row.cell(0).chars().anyMatch(Character::isDigit))
                        && !(delimiter == Cells.SPACES && Numerals.meant(row.cell(0)))
                        && holdsRun(row, inputs, names))
                .map(Row::line)
                .collect(Collectors.toSet());
    }

    private Row cut(Line line, Cells delimiter) {
        Row row = Row.trimmed(line.number(), delimiter.split(line.text()));
        return delimiter == Cells.SPACES && row.cells().size() > header.cells().size()
                ? new Row(line.number(), Words.of(line.text()).phrases().texts())
                : row;
    }

    /** The same, with these lines no longer taken for comments. */
    Block uncommenting(Set<Integer> numbers) {
        return new Block(
                file,
                header,
                lines.stream()
                        .map(line ->
                                numbers.contains(line.number()) ? new Line(line.number(), line.text(), false) : line)
                        .toList());
    }

    /** A remark among the rows is no header; nor is the shorter one that comes with appended suggestions. */
    private boolean yieldsTo(Header other) {
        boolean started = lines.stream().anyMatch(line -> !line.commented() && line.hasDigit());
        boolean repeats = other.delimiter() == header.delimiter()
                && Collections.indexOfSubList(header.cells(), other.cells()) == 0;
        return !repeats
                && (!started
                        || !other.line().commented()
                        || other.cells().size() == header.cells().size());
    }

    /** The header's delimiter, unless most rows lack it: programs write the two separately. */
    Cells delimiter() {
        List<String> texts = data().stream().map(Line::text).toList();
        return header.cells().size() == 1
                        || texts.isEmpty()
                        || header.delimiter().usedBy(texts)
                ? header.delimiter()
                : Cells.detect(texts);
    }

    /** The rows, cut so that each cell stands at its header's index. */
    List<Row> rows(List<String> names) {
        Cells delimiter = delimiter();
        List<Row> rows = delimiter == Cells.SPACES && header.delimiter() == Cells.SPACES
                ? aligned(names)
                : data().stream()
                        .map(line -> Row.trimmed(line.number(), delimiter.split(line.text())))
                        .toList();
        // R and pandas leave the column of row names out of the header.
        boolean indexed = rows.stream().allMatch(row -> row.cell(0).matches("\\d+") || !Numerals.meant(row.cell(0)))
                && rows.stream().map(row -> row.cell(0)).distinct().count() == rows.size()
                && rows.stream()
                                        .filter(row -> row.cells().size()
                                                == header.cells().size() + 1)
                                        .count()
                                * 2
                        > rows.size()
                && (rows.stream().noneMatch(row -> Numerals.meant(row.cell(0))) || counts(rows));
        return indexed
                ? rows.stream()
                        .map(row ->
                                new Row(row.line(), row.cells().stream().skip(1).toList()))
                        .toList()
                : rows;
    }

    /** Whether the first cells go up from 0 or 1 in steps of 1, as whole inputs hardly do. */
    private static boolean counts(List<Row> rows) {
        int start = rows.get(0).cell(0).equals("0") ? 0 : 1;
        return IntStream.range(0, rows.size()).allMatch(i -> rows.get(i).cell(0).equals(String.valueOf(start + i)));
    }

    private List<Line> data() {
        return lines.stream()
                .filter(line -> !line.commented() && !line.text().isBlank())
                .toList();
    }

    private List<Row> aligned(List<String> names) {
        Words titles = Header.words(header.line(), names);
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
                requireOnlyTheEndMissing(new Row(line.number(), cells), names);
            }
        }
        return rows;
    }

    /**
     * With single spaces, a gap in the middle of a row looks like one at its end. The end is believed if every column is
     * known; or if a full row has its words and numbers in the same places, and lacks only text or a known column here.
     */
    private void requireOnlyTheEndMissing(Row row, List<String> names) {
        int width = header.cells().size();
        Set<Integer> known = names.stream()
                .flatMapToInt(name -> Arrays.stream(header.columns(name, names)))
                .boxed()
                .collect(Collectors.toSet());
        Stream<Row> full = lines.stream()
                .filter(line -> !line.commented())
                .map(line -> new Row(line.number(), Words.of(line.text()).texts()))
                .filter(other -> other.cells().size() == width);
        int present = row.cells().size();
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
