package dev.longshot.dynamics.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Recursive descent over this grammar, so that −x^2 is −(x^2) and 2^3^2 is 2^9.
 *
 * <pre>
 * disjunction = conjunction {"or" conjunction}
 * conjunction = negation {"and" negation}
 * negation    = "not" negation | category ("==" | "!=") quoted name | sum [comparison sum]
 * sum         = product {("+" | "-") product}
 * product     = signed {("*" | "/") signed}
 * signed      = ("+" | "-") signed | atom [("^" | "**") signed]
 * atom        = number | name | name "(" disjunction {"," disjunction} ")" | "(" disjunction ")"
 * </pre>
 */
final class Parser {
    private static final int MAX_LENGTH = 20_000;
    private static final int MAX_NESTING = 100;
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eEdD][-+]?\\d+)?");
    private static final Pattern WITH_COMMA = Pattern.compile("\\d++,\\d++");
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");
    private static final Map<String, Double> CONSTANTS = Map.of("pi", Math.PI, "π", Math.PI, "e", Math.E);
    private static final Map<String, Operator> OF_SEVERAL =
            new TreeMap<>(Stream.of(Operator.MIN, Operator.MAX, Operator.HYPOT, Operator.POWER, Operator.ATAN2)
                    .collect(Collectors.toMap(operator -> operator.symbol, operator -> operator)));
    private static final Map<String, Elementary> OF_ONE = new TreeMap<>(Arrays.stream(Elementary.values())
            .collect(Collectors.toMap(function -> function.name().toLowerCase(Locale.ROOT), function -> function)));

    private static final String CHOICE = "if";
    private static final String VALUE = "['\"\u2018\u201c][^'\"\u2019\u201d]*['\"\u2019\u201d]|" + NAME.pattern();
    private static final Pattern SAME_NAME = Pattern.compile("(" + VALUE + ")\\s*(==?|!=|≠)\\s*(" + VALUE + ")");
    private static final List<String> FUNCTIONS = Stream.of(OF_ONE.keySet(), OF_SEVERAL.keySet(), Set.of(CHOICE))
            .flatMap(Set::stream)
            .toList();
    private static final Pattern COMPARISON = Pattern.compile("[<>=!]=|[<>=≤≥≠]");

    private final String text;
    private final List<String> variables;
    private final Map<String, Double> parameters;

    /** For each variable, the names of its values if it is a category. */
    private final List<List<String>> categories;

    private int position;
    private int nesting;

    /** Where the last number that was only digits started and ended. */
    private int wholeStart;

    private int wholeEnd = -1;

    private Parser(String text, List<String> variables, Map<String, Double> parameters, List<List<String>> categories) {
        this.parameters = parameters;
        this.categories = categories;
        // The signs that a formula has when it is pasted from a document.
        this.text = text.replace('\u2212', '-')
                .replace('\u00d7', '*')
                .replace('\u00b7', '*')
                .replace('\u00a0', ' ');
        this.variables = variables;
    }

    static Term parse(
            String text, List<String> variables, Map<String, Double> parameters, List<List<String>> categories) {
        if (text.length() > MAX_LENGTH) {
            throw new IllegalArgumentException(
                    "the formula has " + text.length() + " characters, and the limit is " + MAX_LENGTH);
        }
        Parser parser = new Parser(text, variables, parameters, categories);
        Term term = parser.disjunction();
        if (parser.skipSpace() < text.length()) {
            throw parser.expected("an operator (+ - * / ^)");
        }
        return term;
    }

    private Term disjunction() {
        return series(this::conjunction, this::takeWord, Operator.OR);
    }

    private Term conjunction() {
        return series(this::negation, this::takeWord, Operator.AND);
    }

    private Term negation() {
        // A variable may be called "not".
        if (!variables.contains("not") && !parameters.containsKey("not") && takeWord("not")) {
            deepen();
            Term negation = new Term.Call(Elementary.NOT, negation());
            nesting--;
            return negation;
        }
        Optional<Term> membership = membership();
        if (membership.isPresent()) {
            return membership.get();
        }
        Term left = sum();
        Optional<Operator> comparison = comparison();
        if (comparison.isEmpty()) {
            return left;
        }
        Term compared = Term.of(left, comparison.get(), sum());
        int next = skipSpace();
        if (comparison().isPresent()) {
            throw error(next, "comparisons cannot be chained; write a < x and x < b");
        }
        return compared;
    }

    /** A category that is compared with one of its names, if that comes next. */
    private Optional<Term> membership() {
        int start = skipSpace();
        Matcher parts = SAME_NAME.matcher(text).region(start, text.length());
        if (!parts.lookingAt()
                || (namesOf(parts.group(1)).isEmpty() && namesOf(parts.group(3)).isEmpty())) {
            return Optional.empty();
        }
        int side = namesOf(parts.group(1)).isEmpty() ? 3 : 1;
        String written = parts.group(4 - side);
        String value = NAME.matcher(written).matches() ? written : written.substring(1, written.length() - 1);
        List<String> known = namesOf(parts.group(side));
        if (!known.contains(value)) {
            throw error(
                    start, parts.group(side) + " has no category '" + value + "'; it has " + String.join(", ", known));
        }
        position = parts.end();
        return Optional.of(Term.of(
                new Term.Variable(variables.indexOf(parts.group(side))),
                parts.group(2).startsWith("=") ? Operator.EQUAL : Operator.UNEQUAL,
                new Term.Constant(known.indexOf(value))));
    }

    private List<String> namesOf(String variable) {
        return variables.contains(variable) ? categories.get(variables.indexOf(variable)) : List.of();
    }

    private Optional<Operator> comparison() {
        skipSpace();
        return take(COMPARISON).map(sign -> switch (sign) {
            case "<" -> Operator.LESS;
            case "<=", "≤" -> Operator.AT_MOST;
            case ">" -> Operator.GREATER;
            case ">=", "≥" -> Operator.AT_LEAST;
            case "!=", "≠" -> Operator.UNEQUAL;
            default -> Operator.EQUAL;
        });
    }

    private boolean takeWord(String word) {
        int start = skipSpace();
        if (take(NAME).equals(Optional.of(word))) {
            return true;
        }
        position = start;
        return false;
    }

    private void deepen() {
        if (nesting++ > MAX_NESTING) {
            throw error(position, "the formula is nested more than " + MAX_NESTING + " deep");
        }
    }

    private Term sum() {
        return series(this::product, this::take, Operator.ADD, Operator.SUBTRACT);
    }

    private Term product() {
        return series(this::signed, this::take, Operator.MULTIPLY, Operator.DIVIDE);
    }

    /** Operands with any of these operators between them. The predicate takes a symbol from the text, if it is next. */
    private Term series(Supplier<Term> operand, Predicate<String> take, Operator... operators) {
        Term first = operand.get();
        List<Term.Link> links = new ArrayList<>();
        while (true) {
            Optional<Operator> next = Stream.of(operators)
                    .filter(operator -> take.test(operator.symbol))
                    .findFirst();
            if (next.isEmpty()) {
                return Term.chain(first, links);
            }
            links.add(new Term.Link(next.get(), operand.get()));
        }
    }

    private Term signed() {
        deepen();
        Term term;
        if (take("-")) {
            term = Term.of(new Term.Constant(-1), Operator.MULTIPLY, signed());
        } else if (take("+")) {
            term = signed();
        } else {
            Term base = atom();
            term = take("^") || take("**") ? Term.of(base, Operator.POWER, signed()) : base;
        }
        nesting--;
        return term;
    }

    private Term atom() {
        int start = skipSpace();
        if (take("(")) {
            Term inner = disjunction();
            close(start);
            return inner;
        }
        Optional<String> number = take(NUMBER);
        if (number.isPresent()) {
            double value = Double.parseDouble(number.get().replaceAll("[dD]", "e"));
            if (Double.isInfinite(value)) {
                throw error(start, "this number is too large");
            }
            if (number.get().chars().allMatch(Character::isDigit)) {
                wholeStart = start;
                wholeEnd = position;
            }
            return new Term.Constant(value);
        }
        String name = take(NAME).orElseThrow(() -> expected("a number, a name or '('"));
        return take("(") ? call(name, start) : named(name, start);
    }

    private Term named(String name, int start) {
        if (!namesOf(name).isEmpty()) {
            throw error(
                    start,
                    "'" + name + "' is a category, and no number; write " + name + " == '"
                            + namesOf(name).get(0) + "'");
        }
        if (variables.contains(name)) {
            return new Term.Variable(variables.indexOf(name));
        }
        Double constant = parameters.containsKey(name) ? parameters.get(name) : CONSTANTS.get(name);
        if (constant != null) {
            return new Term.Constant(constant);
        }
        if (FUNCTIONS.contains(name)) {
            throw error(start, "'" + name + "' is a function; write " + name + "(...)");
        }
        List<String> known = new ArrayList<>(variables);
        known.addAll(new TreeSet<>(parameters.keySet()));
        known.add("pi");
        throw error(start, "unknown name '" + name + "'" + nearest(name, known));
    }

    private Term call(String name, int start) {
        if (!FUNCTIONS.contains(name)) {
            throw error(
                    start,
                    variables.contains(name)
                            ? "'" + name + "' is not a function; write " + name + "*(...) to multiply"
                            : "unknown function '" + name + "'" + nearest(name, FUNCTIONS));
        }
        int bracket = position - 1;
        List<Term> arguments = new ArrayList<>();
        List<MatchResult> cut = new ArrayList<>();
        boolean spaced = false;
        do {
            arguments.add(disjunction());
            spaced |= text.startsWith(", ", position);
            Matcher number = WITH_COMMA.matcher(text).region(wholeStart, text.length());
            if (position == wholeEnd && number.lookingAt()) {
                cut.add(number.toMatchResult());
            }
        } while (take(","));
        close(bracket);
        for (MatchResult number : cut) {
            // A leading zero or uneven spacing shows that the comma was meant within the number.
            if (spaced || number.group().matches("\\d+,0\\d+")) {
                throw error(
                        number.start(),
                        "'" + number.group() + "' could be one number or two; write it with a decimal point and no "
                                + "comma, or put a space after the comma");
            }
        }
        if (name.equals(CHOICE)) {
            if (arguments.size() != 3) {
                throw error(start, "if takes three arguments, as in if(x > 0, a, b), but has " + arguments.size());
            }
            return new Term.Choice(arguments.get(0), arguments.get(1), arguments.get(2));
        }
        return applied(name, start, arguments);
    }

    private static Term applied(String name, int start, List<Term> arguments) {
        Operator operator = OF_SEVERAL.get(name);
        boolean two = operator == Operator.POWER || operator == Operator.ATAN2;
        if (operator == null ? arguments.size() != 1 : arguments.size() < 2 || (two && arguments.size() > 2)) {
            String wanted = operator == null ? "one argument" : two ? "two arguments" : "two or more arguments";
            throw error(start, name + " takes " + wanted + ", but has " + arguments.size());
        }
        if (operator == null) {
            return new Term.Call(Objects.requireNonNull(OF_ONE.get(name)), arguments.get(0));
        }
        Stream<Term.Link> links = arguments.stream().skip(1).map(argument -> new Term.Link(operator, argument));
        return Term.chain(arguments.get(0), links.toList());
    }

    private static String nearest(String name, List<String> known) {
        String typed = name.toLowerCase(Locale.ROOT);
        return known.stream()
                .min(Comparator.comparing(
                        other -> LevenshteinDistance.getDefaultInstance().apply(typed, other.toLowerCase(Locale.ROOT))))
                .map(other -> " (did you mean '" + other + "'?)")
                .orElse("");
    }

    private void close(int opened) {
        if (!take(")")) {
            throw expected("an operator, or ')' for the '(' at column " + (opened + 1));
        }
    }

    private boolean take(String symbol) {
        boolean found = text.startsWith(symbol, skipSpace());
        if (found) {
            position += symbol.length();
        }
        return found;
    }

    private Optional<String> take(Pattern token) {
        Matcher matcher = token.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        position = matcher.end();
        return Optional.of(matcher.group());
    }

    private int skipSpace() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
        return position;
    }

    private IllegalArgumentException expected(String what) {
        String instead = position < text.length()
                ? "found '" + Character.toString(text.codePointAt(position)) + "'"
                : "the formula ends";
        return error(position, "expected " + what + ", but " + instead);
    }

    private static IllegalArgumentException error(int index, String problem) {
        return new IllegalArgumentException("column " + (index + 1) + ": " + problem);
    }
}
