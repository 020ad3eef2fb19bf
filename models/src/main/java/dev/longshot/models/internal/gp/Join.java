package dev.longshot.models.internal.gp;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A formula of {@code and} and {@code or} over some outputs. Given how far each lies beyond its limit, {@code or} is decided by the
 * greatest of its parts and {@code and} by the least.
 *
 * @param output the index of a single output, which has no parts
 * @param all whether the parts are joined by {@code and}
 */
public record Join(int output, boolean all, List<Join> parts) {
    private static final Pattern TOKEN = Pattern.compile("[\\p{L}\\p{N}_]+|\\S");
    private static final int MAX_TOKENS = 2_000;

    /**
     * Parses {@code series}, {@code parallel} or a formula, in which a name's spaces and signs are written as underscores.
     *
     * @throws IllegalArgumentException with the cause
     */
    public static Join parse(String text, List<String> names) {
        if (text.equals("series") || text.equals("parallel")) {
            return new Join(
                    -1,
                    text.equals("parallel"),
                    IntStream.range(0, names.size()).mapToObj(Join::single).toList());
        }
        Deque<String> tokens = new ArrayDeque<>(
                TOKEN.matcher(text).results().map(MatchResult::group).toList());
        if (tokens.size() > MAX_TOKENS) {
            throw new IllegalArgumentException("it has over " + MAX_TOKENS + " words and brackets");
        }
        List<String> spelled = names.stream()
                .map(name -> String.join("_", name.split("[^\\p{L}\\p{N}_]+")))
                .toList();
        if (Set.copyOf(spelled).size() < spelled.size()) {
            throw new IllegalArgumentException("a formula cannot tell the names " + names + " apart; rename one");
        }
        Join join = series(tokens, spelled, false);
        if (!tokens.isEmpty()) {
            throw expected("'and' or 'or'", tokens);
        }
        return join;
    }

    /** The output whose margin is that of the whole. Those that are NaN are passed over. */
    public int deciding(double[] margins) {
        int best = output;
        for (Join part : parts) {
            int next = part.deciding(margins);
            if (best < 0
                    || Double.isNaN(margins[best])
                    || (all ? margins[next] < margins[best] : margins[next] > margins[best])) {
                best = next;
            }
        }
        return best;
    }

    /** The margin of the whole. */
    public double of(double[] margins) {
        return margins[deciding(margins)];
    }

    /** The parts of which any one is enough. */
    public List<Join> branches() {
        return all || parts.isEmpty()
                ? List.of(this)
                : parts.stream().flatMap(part -> part.branches().stream()).toList();
    }

    /** Whether an output is in it. */
    public boolean uses(int index) {
        return output == index || parts.stream().anyMatch(part -> part.uses(index));
    }

    private static Join single(int output) {
        return new Join(output, false, List.of());
    }

    private static Join series(Deque<String> tokens, List<String> names, boolean all) {
        List<Join> parts = new ArrayList<>();
        do {
            parts.add(all ? atom(tokens, names) : series(tokens, names, true));
        } while (take(tokens, all ? "and" : "or"));
        return parts.size() == 1 ? parts.get(0) : new Join(-1, all, List.copyOf(parts));
    }

    private static Join atom(Deque<String> tokens, List<String> names) {
        if (take(tokens, "(")) {
            Join inner = series(tokens, names, false);
            if (!take(tokens, ")")) {
                throw expected("'and', 'or' or ')'", tokens);
            }
            return inner;
        }
        if (tokens.isEmpty() || !names.contains(tokens.peek())) {
            throw expected("series, parallel, or a formula of 'and' and 'or' over " + String.join(", ", names), tokens);
        }
        return single(names.indexOf(tokens.poll()));
    }

    private static boolean take(Deque<String> tokens, String word) {
        boolean found = word.equalsIgnoreCase(tokens.peek());
        if (found) {
            tokens.remove();
        }
        return found;
    }

    private static IllegalArgumentException expected(String what, Deque<String> tokens) {
        return new IllegalArgumentException(
                "expected " + what + ", but " + (tokens.isEmpty() ? "it ends" : "found '" + tokens.peek() + "'"));
    }
}
