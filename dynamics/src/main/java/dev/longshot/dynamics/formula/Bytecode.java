package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.internal.lanes.Functions;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.codehaus.commons.compiler.CompileException;
import org.codehaus.janino.SimpleCompiler;

/**
 * Compiles a formula into a loop over a block of particles, which the JVM then vectorises. The source is written from the
 * parsed tree, of indices, numbers and fixed names, so nothing that a user typed reaches the compiler.
 */
final class Bytecode {
    /** The JVM does not optimise a method much longer than this, so a larger formula walks its tree. */
    private static final int MAX_OPERATIONS = 500;

    private final StringBuilder body = new StringBuilder();
    private final Set<Integer> used = new TreeSet<>();
    /** The name of each expression so far, so that none is worked out twice. */
    private final Map<String, String> known = new HashMap<>();

    /** What follows a variable's name: an index into its array, or nothing. */
    private final String index;

    private int operations;

    private Bytecode(String index) {
        this.index = index;
    }

    /** Takes one array for each variable, and fills the second argument with the formula's value for each particle. */
    static BiConsumer<double[][], double[]> of(Term term) {
        Bytecode code = new Bytecode("[i]");
        String result = code.emit(term);
        if (code.operations > MAX_OPERATIONS) {
            return (block, out) -> walk(term, block, out);
        }
        String loop = "for (int i = 0; i < out.length; i++) {" + code.body + "out[i] = " + result + "; }";
        return load(code.declarations("double[]") + loop);
    }

    /** Takes one particle's variables, and fills the second argument with each term's value; nothing if they are too many. */
    static Optional<BiConsumer<double[], double[]>> atPoint(List<Term> terms) {
        Bytecode code = new Bytecode("");
        StringBuilder results = new StringBuilder();
        for (int k = 0; k < terms.size(); k++) {
            results.append("out[" + k + "] = " + code.emit(terms.get(k)) + ";");
        }
        return code.operations + terms.size() > MAX_OPERATIONS
                ? Optional.empty()
                : Optional.of(load(code.declarations("double") + code.body + results));
    }

    private static void walk(Term term, double[][] block, double[] out) {
        double[] values = new double[block.length];
        for (int i = 0; i < out.length; i++) {
            for (int j = 0; j < values.length; j++) {
                values[j] = block[j][i];
            }
            out[i] = term.value(values);
        }
    }

    /** Names the second argument {@code out}, and each variable that is used, which has this type. */
    private String declarations(String type) {
        return used.stream()
                .map(j -> type + " x" + j + " = ((" + type + "[]) first)[" + j + "];")
                .collect(Collectors.joining("", "double[] out = (double[]) second;", ""));
    }

    /** Compiles statements about two objects, named first and second. */
    @SuppressWarnings("unchecked") // Janino knows no generics, so the class that it makes is raw.
    static <T> BiConsumer<T, double[]> load(String statements) {
        return instance(
                "public final class Loop implements java.util.function.BiConsumer {"
                        + "public void accept(Object first, Object second) {" + statements + "} }",
                BiConsumer.class);
    }

    /** Compiles a class named Loop. */
    static <T> T instance(String source, Class<T> type) {
        try {
            SimpleCompiler compiler = new SimpleCompiler();
            compiler.setParentClassLoader(Bytecode.class.getClassLoader());
            compiler.cook(source);
            return type.cast(
                    compiler.getClassLoader().loadClass("Loop").getConstructor().newInstance());
        } catch (CompileException | ReflectiveOperationException e) {
            throw new IllegalStateException("a formula could not be compiled: " + e.getMessage(), e);
        }
    }

    private String emit(Term term) {
        if (term instanceof Term.Constant constant) {
            return "(" + constant.number() + ")";
        }
        if (term instanceof Term.Variable variable) {
            used.add(variable.index());
            return "x" + variable.index() + index;
        }
        if (term instanceof Term.Call call) {
            return temporary(call(call.function(), emit(call.argument())));
        }
        if (term instanceof Term.Choice choice) {
            return temporary(choice(emit(choice.condition()), emit(choice.yes()), emit(choice.no())));
        }
        Term.Chain chain = (Term.Chain) term;
        String left = emit(chain.first());
        for (Term.Link link : chain.links()) {
            left = temporary(operation(left, link, emit(link.operand())));
        }
        return left;
    }

    /** The source of a function's value. */
    static String call(Elementary function, String x) {
        return switch (function) {
            case SIGN -> "Math.signum(" + x + ")";
            case NOT -> choice(x, "0.0", "1.0");

            case LOG2 -> "Math.log(" + x + ") / Math.log(2.0)";
            default ->
                ownName(function)
                                .map(name -> Functions.class.getName() + "." + name)
                                .orElse("Math." + function.name().toLowerCase(Locale.ROOT))
                        + "(" + x + ")";
        };
    }

    /** A function's name in {@link Functions}, if it is there. */
    static Optional<String> ownName(Elementary function) {
        return switch (function) {
            case EXP, LOG, SIN, COS, TANH -> Optional.of(function.name().toLowerCase(Locale.ROOT));
            case LN -> Optional.of("log");
            default -> Optional.empty();
        };
    }

    /** Whether a formula is too large to compile, and so takes its functions from {@link StrictMath}. */
    static boolean walks(Term term) {
        Bytecode code = new Bytecode("");
        code.emit(term);
        return code.operations > MAX_OPERATIONS;
    }

    /** The source of an operation's value. */
    static String operation(String left, Term.Link link, String right) {
        String symbol = link.operator().symbol;
        if (link.operator() == Operator.POWER
                && link.operand() instanceof Term.Constant power
                && Operator.multiplies(power.number())) {
            return String.join(" * ", Collections.nCopies((int) power.number(), left));
        }
        return switch (link.operator()) {
            case ADD, SUBTRACT, MULTIPLY, DIVIDE -> left + " " + symbol + " " + right;
            case POWER, MIN, MAX, ATAN2, HYPOT -> "Math." + symbol + "(" + left + ", " + right + ")";
            case LESS, AT_MOST, GREATER, AT_LEAST, EQUAL, UNEQUAL -> comparison(left, symbol, right);
            case AND -> choice(left, choice(right, "1.0", "0.0"), "0.0");
            case OR -> choice(left, "1.0", choice(right, "1.0", "0.0"));
        };
    }

    /** The source of a choice between two values. */
    static String choice(String test, String yes, String no) {
        return "(Double.isNaN(" + test + ") ? Double.NaN : " + test + " == 0.0 ? " + no + " : " + yes + ")";
    }

    private static String comparison(String left, String sign, String right) {
        return "(Double.isNaN(" + left + ") || Double.isNaN(" + right + ") ? Double.NaN : " + left + sign + right
                + " ? 1.0 : 0.0)";
    }

    private String temporary(String expression) {
        String name = "t" + operations++;
        String earlier = known.putIfAbsent(expression, name);
        if (earlier != null) {
            return earlier;
        }
        body.append("double ").append(name).append(" = ").append(expression).append(';');
        return name;
    }
}
