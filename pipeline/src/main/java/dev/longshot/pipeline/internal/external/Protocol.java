package dev.longshot.pipeline.internal.external;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Symmetry;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;

/** Reads what a simulator says, in version 1 of the line protocol that docs/programs.md describes. */
public final class Protocol {
    static final int VERSION = 1;

    private static final int MAX_DIMENSION = 1 << 20;
    private static final int QUOTED = 120;
    private static final String GREETING =
            "ready " + VERSION + " state=array dimension=3 steps=100 dt=0.01 stochastic=0";
    private static final List<String> KEYS =
            List.of("state", "dimension", "steps", "dt", "stochastic", "symmetry", "draws", "guide", "guide_cost");

    /** No compiler writes a count of 1, which would let a damaged number pass for another. */
    private static final Pattern REPEATED = Pattern.compile("(?!0*[01]\\*)([1-9]\\d{0,6})\\*([^*]+)");
    /** Fortran drops the letter from an exponent of three digits. */
    private static final Pattern BARE_EXPONENT = Pattern.compile("([-+]?\\d*\\.\\d+)([-+]\\d{3})");

    private static final Pattern NOT_FINITE = Pattern.compile("(?i)(?<!\\S)[-+]?(nan|inf|infinity)(?!\\S)");

    private Protocol() {}

    /** A child did not keep to the protocol. */
    public static final class Fault extends Exception {
        private static final long serialVersionUID = 1;

        public Fault(String problem) {
            super(problem);
        }
    }

    /**
     * What a simulator says of itself.
     *
     * @param dimension 0 if its states are restart files
     */
    public record Greeting(int dimension, int steps, double timeStep, boolean stochastic, Symmetry symmetry) {}

    /**
     * All of its first line. The draws and the guide stand apart, because stages are hashed by a greeting's components.
     *
     * @param startDraws the normal draws that make an initial state; both counts are 0 if it cannot replay draws
     */
    public record Introduction(Greeting greeting, int startDraws, int stepDraws, Optional<Guidance> guidance) {}

    /**
     * What a simulator answers to the request {@code guide}, and what that costs for one state, in its own steps.
     *
     * @param perStepLeft the further cost for each step between the state and the horizon
     */
    public record Guidance(Guide.Kind kind, double perCall, double perStepLeft) {}

    public static Introduction introduction(String line) throws Fault {
        // List-directed output pads each number, and so parts it from its key.
        String[] words = StringUtils.split(line.replaceAll("\\s*([=,])\\s*", "$1"));
        if (words.length < 2 || !words[0].equals("ready")) {
            throw unexpected(line, "a line like '" + GREETING + "'; other output belongs on the error stream");
        }
        if (!words[1].equals(String.valueOf(VERSION))) {
            throw unexpected(line, "version " + VERSION + " of the protocol");
        }
        Map<String, String> said = new HashMap<>();
        for (String word : Arrays.copyOfRange(words, 2, words.length)) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || !KEYS.contains(parts[0]) || said.put(parts[0], parts[1]) != null) {
                throw unexpected(word, "each of " + KEYS + " at most once, as key=value");
            }
        }
        String state = word(said, "state", "array", "file");
        said.putIfAbsent("symmetry", "none");
        String symmetryWord = word(said, "symmetry", "none", "shifts", "shifts-and-reflection");
        Symmetry symmetry =
                Symmetry.valueOf(symmetryWord.toUpperCase(Locale.ROOT).replace('-', '_'));
        double timeStep = number(said.getOrDefault("dt", ""));
        if (!(timeStep > 0 && Double.isFinite(timeStep))) {
            throw unexpected(line, "dt= and a positive number");
        }
        int dimension = state.equals("file") ? 0 : count(said, "dimension", MAX_DIMENSION);
        int steps = count(said, "steps", 1_000_000_000);
        boolean stochastic = List.of("1", "T").contains(word(said, "stochastic", "0", "1", "F", "T"));
        Greeting greeting = new Greeting(dimension, steps, timeStep, stochastic, symmetry);
        String draws = said.getOrDefault("draws", "0,0");
        if (!draws.matches("\\d{1,7},\\d{1,7}")) {
            throw unexpected(
                    "draws=" + draws, "draws= and two whole numbers, for the start and for each step, as in draws=0,1");
        }
        int[] counts =
                Arrays.stream(draws.split(",", -1)).mapToInt(Integer::parseInt).toArray();
        Introduction whole = new Introduction(greeting, counts[0], counts[1], guidance(said));
        if (said.containsKey("draws") && whole.stepDraws() > 0 != greeting.stochastic()) {
            throw unexpected(line, "draws for each step if, and only if, stochastic=1");
        }
        return whole;
    }

    private static Optional<Guidance> guidance(Map<String, String> said) throws Fault {
        if (!said.containsKey("guide") && !said.containsKey("guide_cost")) {
            return Optional.empty();
        }
        Guide.Kind kind =
                Guide.Kind.valueOf(word(said, "guide", "score", "forecast").toUpperCase(Locale.ROOT));
        String cost = said.getOrDefault("guide_cost", "0,0");
        double[] parts =
                Arrays.stream(cost.split(",", -1)).mapToDouble(Protocol::number).toArray();
        if (parts.length != 2 || !Arrays.stream(parts).allMatch(part -> part >= 0 && Double.isFinite(part))) {
            throw unexpected(
                    "guide_cost=" + cost,
                    "guide_cost= and two numbers of steps from 0, for each call and for each step that is left, as in guide_cost=0,0.1");
        }
        return Optional.of(new Guidance(kind, parts[0], parts[1]));
    }

    /** The reply to the request {@code guide}. */
    static double guided(String line, Guide.Kind kind) throws Fault {
        double value = number(line.strip());
        if (!Double.isFinite(value)) {
            throw unexpected(line, "one finite number, the " + kind.name().toLowerCase(Locale.ROOT));
        }
        return value;
    }

    /** List-directed output may part numbers by a comma and a space, and write 3*0.0 for three alike. */
    private static String spelledOut(String line, int most) {
        StringBuilder plain = new StringBuilder();
        int words = 0;
        for (String word : StringUtils.split(line.replaceAll(",(\\s|$)", " "))) {
            Matcher repeated = REPEATED.matcher(word);
            int times = repeated.matches() ? Integer.parseInt(repeated.group(1)) : 1;
            for (int i = 0; i < times && words++ <= most; i++) {
                plain.append(repeated.matches() ? repeated.group(2) : word).append(' ');
            }
        }
        return plain.toString();
    }

    /** The same for the reply to a replay, where a run may blow up: every number is NaN then. */
    public static double[] numbersOrBlowUp(String line, int count) throws Fault {
        Matcher blown = NOT_FINITE.matcher(line);
        if (!blown.find()) {
            return numbers(line, count);
        }
        // An error's text may hold such a word too, so all else must be numbers.
        numbers(blown.replaceAll("0"), new StringTokenizer(line).countTokens());
        return DoubleStream.generate(() -> Double.NaN).limit(count).toArray();
    }

    /** Exactly this many finite numbers. */
    public static double[] numbers(String written, int count) throws Fault {
        String line = written.indexOf('*') < 0 && written.indexOf(',') < 0 ? written : spelledOut(written, count);
        double[] values = new double[count];
        int found = 0;
        boolean finite = true;
        char[] text = line.toCharArray();
        for (int from = 0, to = 0; finite && to < text.length; from = ++to) {
            while (to < text.length && text[to] > ' ') {
                to++;
            }
            if (to > from) {
                double value = number(text, from, to);
                finite = found < count && Double.isFinite(value);
                values[Math.min(found++, count - 1)] = value;
            }
        }
        if (!finite || found != count) {
            String expected = count == 1
                    ? "one finite number, the observable"
                    : count + " finite numbers, the observable and then the state";
            if (written.contains("**")) {
                expected += "; Fortran writes stars where a number does not fit its format, so use es25.17e3";
            } else if (finite && found > 0) {
                expected += "; a reply is one line, so in Fortran write it with the format '(*(es25.17e3, 1x))'";
            }
            throw unexpected(written, expected);
        }
        return values;
    }

    /** NaN for anything but a number as C, Python or Fortran write it. */
    public static double number(String word) {
        return number(word.toCharArray(), 0, word.length());
    }

    private static double number(char[] text, int from, int to) {
        for (int i = from; i < to; i++) {
            // Java would also read hexadecimals, NaN, and a type's letter at the end.
            if (text[i] > '9') {
                if ("eEdD".indexOf(text[i]) < 0) {
                    return Double.NaN;
                }
                text[i] = 'e';
            }
        }
        try {
            return JavaDoubleParser.parseDouble(text, from, to - from);
        } catch (NumberFormatException notPlain) {
            Matcher bare = BARE_EXPONENT.matcher(String.valueOf(text, from, to - from));
            return bare.matches() ? Double.parseDouble(bare.group(1) + "e" + bare.group(2)) : Double.NaN;
        }
    }

    private static String word(Map<String, String> said, String key, String... allowed) throws Fault {
        String word = said.getOrDefault(key, "");
        if (!List.of(allowed).contains(word)) {
            throw unexpected(key + "=" + word, key + "= and one of " + List.of(allowed));
        }
        return word;
    }

    private static int count(Map<String, String> said, String key, int most) throws Fault {
        double value = number(said.getOrDefault(key, ""));
        if (!(value >= 1 && value <= most && value == Math.rint(value))) {
            throw unexpected(key + "=" + said.getOrDefault(key, ""), key + "= and a whole number from 1 to " + most);
        }
        return (int) value;
    }

    private static Fault unexpected(String said, String expected) {
        return new Fault("it said '" + StringUtils.abbreviate(said, QUOTED) + "', where Longshot expects " + expected);
    }
}
