package dev.longshot.pipeline.internal.settings;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.math3.util.MathArrays.OrderDirection;

/**
 * Finds the lists in which a comma may stand within a number, as in [1,880] or [2,35]. The rule is in docs/configuration.md.
 *
 * @param clusters the items, in the groups that commas without spaces hold together
 */
record Commas(List<List<String>> clusters) {
    private static final Pattern PLAIN =
            Pattern.compile("[-+]?(\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})([eE][-+]?\\d{1,3})?");
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3}){1,6}(\\.\\d+)?");
    private static final Pattern DECIMALS = Pattern.compile("[-+]?\\d+,\\d+([eE][-+]?\\d+)?");
    private static final Pattern PADDED = Pattern.compile("0\\d.*");
    private static final int QUOTED = 80;

    /** The items of a list; none if any is not a plain number. */
    static Commas of(Yaml.Sequence list) {
        List<List<String>> clusters = new ArrayList<>();
        for (int i = 0; i < list.items().size(); i++) {
            String item = list.items().get(i) instanceof Yaml.Scalar scalar
                    ? scalar.text().replace('\u2212', '-').replace("_", "")
                    : "";
            if (!PLAIN.matcher(item).matches()) {
                return new Commas(List.of());
            }
            if (!list.unspaced().contains(i)) {
                clusters.add(new ArrayList<>());
            }
            clusters.get(clusters.size() - 1).add(item);
        }
        return new Commas(clusters);
    }

    /** What to ask if a leading zero or uneven spacing shows a comma within a number. */
    Optional<String> doubtFromSpelling() {
        if (evenlySpaced()) {
            return Optional.empty();
        }
        boolean padded =
                clusters.stream().anyMatch(cluster -> cluster.stream().skip(1).anyMatch(PADDED.asMatchPredicate()));
        boolean uneven = clusters.size() > 1
                && clusters.stream().allMatch(cluster -> single(cluster).isPresent());
        return padded || uneven ? question() : Optional.empty();
    }

    /** The same, or if the items' sizes fit one number better than a list. */
    Optional<String> doubt() {
        boolean oneNumberFits = !evenlySpaced() && (leaps() || (!ordered(items()) && rises(joined())));
        return oneNumberFits ? question() : doubtFromSpelling();
    }

    /** What two values would be as one number, if the comma between them can stand within one. */
    static Optional<String> asOneNumber(String first, String second) {
        return single(List.of(first, second)).map(number -> number + alternative(List.of(first, second)));
    }

    private Optional<String> question() {
        List<String> joined = joined();
        if (joined.size() == items().size()) {
            return Optional.empty();
        }
        String written = String.join(
                ", ",
                clusters.stream().map(cluster -> String.join(",", cluster)).toList());
        String apart = shown(String.join(", ", items()));
        String together = shown(String.join(", ", joined));
        return Optional.of(shown(written) + " could be the " + items().size() + " numbers " + apart + ", or "
                + together + (joined.size() == 1 ? alternative(items()) : "") + "; write " + together
                + " with no comma within a number, or put a space after each comma");
    }

    /** Three digits after a comma may be decimals as well as thousands. */
    private static String alternative(List<String> cluster) {
        String text = String.join(",", cluster);
        return THOUSANDS.matcher(text).matches() && DECIMALS.matcher(text).matches()
                ? " (or " + text.replace(',', '.') + ")"
                : "";
    }

    private static String shown(String items) {
        return "[" + StringUtils.abbreviate(items, QUOTED) + "]";
    }

    private List<String> items() {
        return clusters.stream().flatMap(List::stream).toList();
    }

    /** The reading in which commas stand within numbers wherever they can. */
    private List<String> joined() {
        return clusters.stream()
                .flatMap(cluster -> single(cluster).map(List::of).orElseGet(() -> several(cluster)).stream())
                .toList();
    }

    private static Optional<String> single(List<String> cluster) {
        String text = String.join(",", cluster);
        if (cluster.size() == 1 || THOUSANDS.matcher(text).matches()) {
            return Optional.of(text.replace(",", ""));
        }
        return DECIMALS.matcher(text).matches() ? Optional.of(text.replace(',', '.')) : Optional.empty();
    }

    /** Thousands after one or two digits, as in 900,1,100; or else pairs, as in 1,5,2,5. */
    private static List<String> several(List<String> cluster) {
        List<String> grouped = new ArrayList<>();
        for (int first = 0, end = 1; first < cluster.size(); first = end++) {
            while (end < cluster.size()
                    && (Math.abs(Double.parseDouble(cluster.get(first))) < 100
                            || PADDED.matcher(cluster.get(end)).matches())
                    && THOUSANDS
                            .matcher(String.join(",", cluster.subList(first, end + 1)))
                            .matches()) {
                end++;
            }
            grouped.add(String.join("", cluster.subList(first, end)));
        }
        if (grouped.size() < cluster.size()) {
            return grouped;
        }
        List<String> pairs = IntStream.range(0, cluster.size() / 2)
                .mapToObj(i -> cluster.get(2 * i) + "," + cluster.get(2 * i + 1))
                .filter(DECIMALS.asMatchPredicate())
                .map(pair -> pair.replace(',', '.'))
                .toList();
        return 2 * pairs.size() == cluster.size() ? pairs : cluster;
    }

    /** Whether the whole list spells one number, and its second item dwarfs the first as a list's seldom does. */
    private boolean leaps() {
        List<String> items = items();
        if (items.size() < 2 || joined().size() > 1) {
            return false;
        }
        double first = Math.abs(Double.parseDouble(items.get(0)));
        double second = Double.parseDouble(items.get(1));
        return THOUSANDS.matcher(String.join(",", items)).matches()
                ? first < 100 && second > 2 * first
                : !StringUtils.isNumeric(items.get(1)) || (second < 1_000 && second > 10 * first);
    }

    /** Three or more items in equal steps are a list, whatever else they spell. */
    private boolean evenlySpaced() {
        List<BigDecimal> values = items().stream().map(BigDecimal::new).toList();
        if (values.size() < 3) {
            return false;
        }
        BigDecimal step = values.get(1).subtract(values.get(0));
        return IntStream.range(2, values.size())
                .allMatch(i -> values.get(i).subtract(values.get(i - 1)).compareTo(step) == 0);
    }

    private static boolean rises(List<String> items) {
        return items.size() > 1 && MathArrays.isMonotonic(values(items), OrderDirection.INCREASING, true);
    }

    private static boolean ordered(List<String> items) {
        double[] values = values(items);
        return ArrayUtils.isSorted(values) || MathArrays.isMonotonic(values, OrderDirection.DECREASING, false);
    }

    private static double[] values(List<String> items) {
        return items.stream().mapToDouble(Double::parseDouble).toArray();
    }
}
