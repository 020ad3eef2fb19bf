package dev.longshot.datasets;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A line that names columns.
 *
 * @param names those of the columns that are sought
 * @param delimiter what parts its own cells
 */
record Header(Line line, List<String> names, Cells delimiter, List<String> cells) {
    private static final Pattern UNIT = Pattern.compile("\\s*+(?:[(\\[][^()\\[\\]]*+[)\\]])\\s*+$");
    private static final Pattern SIGNS = Pattern.compile("[^\\p{L}\\p{N}]++");

    /** Ever more lenient ways to compare a cell with a name. The first that finds a column decides. */
    private static final List<UnaryOperator<String>> SPELLINGS =
            List.of(name -> name, name -> withoutUnit(name), name -> bare(name), name -> bare(withoutUnit(name)));

    /** The way to cut a line that finds the most of these names in it. */
    static Header of(Line line, List<String> names) {
        return Arrays.stream(Cells.values())
                .map(delimiter -> new Header(
                        line,
                        names,
                        delimiter,
                        delimiter == Cells.SPACES ? words(line, names).texts() : delimiter.split(line.text())))
                .reduce((best, other) -> other.found() > best.found() || other.trims(best) ? other : best)
                .orElseThrow();
    }

    /** A quick test that most lines of numbers fail. */
    static boolean mayName(Line line, List<String> names) {
        // Searching long lines of numbers is slow, and can only find a name that is a number itself.
        if (!line.hasWord() && names.stream().allMatch(name -> new Line(0, name, false).hasWord())) {
            return false;
        }
        String text = bare(line.text());
        return names.stream().anyMatch(name -> text.contains(bare(withoutUnit(name))));
    }

    static Words words(Line line, List<String> names) {
        Predicate<String> known =
                text -> names.stream().anyMatch(name -> bare(name).equals(bare(withoutUnit(text))));
        Words single = Words.of(line.text()).named(known);
        // Where wider gaps part the columns, the other columns' names may hold spaces too.
        Words wide = Words.of(line.text()).phrases();
        return wide.texts().stream().filter(known).count()
                        >= single.texts().stream().filter(known).count()
                ? wide
                : single;
    }

    int width() {
        return cells.size();
    }

    long found() {
        return names.stream().filter(name -> columns(name).length > 0).count();
    }

    /** The columns that have a name, but not those that are closer to another of the names. */
    int[] columns(String name) {
        return IntStream.range(0, SPELLINGS.size())
                .mapToObj(level -> IntStream.range(0, cells.size())
                        .filter(column -> matches(column, name, level))
                        .filter(column -> names.stream()
                                .noneMatch(other -> !other.equals(name)
                                        && IntStream.rangeClosed(0, level)
                                                .anyMatch(closer -> matches(column, other, closer))))
                        .toArray())
                .filter(columns -> columns.length > 0)
                .findFirst()
                .orElse(new int[0]);
    }

    /** The columns that have any of these names. */
    IntStream columns(List<String> some) {
        return some.stream().flatMapToInt(name -> Arrays.stream(columns(name)));
    }

    /** Whether this cut finds a lone name as well as one that left a delimiter at the end of its only cell. */
    private boolean trims(Header whole) {
        return names.size() == 1
                && whole.cells.size() == 1
                && found() == 1
                && whole.cells.get(0).matches(".*[,;|]\\s*")
                && !cells.equals(whole.cells);
    }

    private boolean matches(int column, String name, int level) {
        String spelled = SPELLINGS.get(level).apply(name);
        return !spelled.isEmpty() && spelled.equals(SPELLINGS.get(level).apply(cells.get(column)));
    }

    private static String withoutUnit(String name) {
        return UNIT.matcher(name).replaceFirst("");
    }

    private static String bare(String name) {
        return SIGNS.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
