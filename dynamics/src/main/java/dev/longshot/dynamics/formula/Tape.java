package dev.longshot.dynamics.formula;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Several formulas at one point, and their reverse-mode derivative, compiled. Every input and intermediate result has a slot
 * in an array of values v, and its adjoint has the same slot in an array a. The variables come first, and then the time.
 *
 * <p>A slope that is not finite, as of a square root at 0, counts as 0, and so does that of {@code abs} at 0. A tie of
 * {@code min} or {@code max} gives each side half. As in {@link Bytecode}, nothing that a user typed reaches the compiler.
 */
final class Tape {
    /** Statements in one method: few enough for the JVM to optimise it. */
    private static final int CHUNK = 60;

    private final int variables;
    private final int size;
    private final int[] results;
    private final List<BiConsumer<double[], double[]>> forward;
    private final List<BiConsumer<double[], double[]>> backward;

    Tape(List<Formula> formulas, int variables) {
        Source source = new Source(variables);
        this.variables = variables;
        results = formulas.stream()
                .mapToInt(formula -> source.stored(source.emit(formula.root())))
                .toArray();
        size = source.slots;
        forward = compile(source.forward);
        Collections.reverse(source.backward);
        backward = compile(source.backward);
    }

    /** A new array for values or adjoints. */
    double[] slots() {
        return new double[size];
    }

    /** The slot of the numbered formula's result. Formulas that are a bare variable share its slot. */
    int result(int formula) {
        return results[formula];
    }

    /** Fills in the values, from the variables that lead them. */
    void evaluate(double[] values, double time) {
        values[variables] = time;
        for (int i = 0; i < forward.size(); i++) {
            forward.get(i).accept(values, values);
        }
    }

    /** Carries adjoints from the results' slots back to the variables'. The other slots must start at 0. */
    void pullBack(double[] values, double[] adjoints) {
        for (int i = 0; i < backward.size(); i++) {
            backward.get(i).accept(values, adjoints);
        }
    }

    private static List<BiConsumer<double[], double[]>> compile(List<String> statements) {
        List<BiConsumer<double[], double[]>> chunks = new ArrayList<>();
        for (int first = 0; first < statements.size(); first += CHUNK) {
            chunks.add(Bytecode.load("double[] v = (double[]) first, a = (double[]) second; double g, s;"
                    + String.join("", statements.subList(first, Math.min(statements.size(), first + CHUNK)))));
        }
        return chunks;
    }

    /** A value in the source: a slot, or with a slot of −1 a literal. */
    private record Operand(int slot, String text) {
        static Operand in(int slot) {
            return new Operand(slot, "v[" + slot + "]");
        }
    }

    /** Writes the statements of both sweeps, in the order of evaluation. */
    private static final class Source {
        private final List<String> forward = new ArrayList<>();
        private final List<String> backward = new ArrayList<>();

        /** The slots that depend on a variable. No other needs an adjoint. */
        private final BitSet active = new BitSet();

        private int slots;

        Source(int variables) {
            active.set(0, variables);
            slots = variables + 1;
        }

        int stored(Operand operand) {
            return operand.slot() >= 0 ? operand.slot() : assign(operand.text()).slot();
        }

        Operand emit(Term term) {
            if (term instanceof Term.Constant constant) {
                return new Operand(-1, "(" + constant.number() + ")");
            }
            if (term instanceof Term.Variable variable) {
                return Operand.in(variable.index());
            }
            if (term instanceof Term.Call call) {
                Operand x = emit(call.argument());
                Operand y = assign(Bytecode.call(call.function(), x.text()));
                depend(y, x, slope(call.function(), x.text(), y.text()));
                return y;
            }
            if (term instanceof Term.Choice choice) {
                Operand test = emit(choice.condition());
                Operand yes = emit(choice.yes());
                Operand no = emit(choice.no());
                Operand y = assign(Bytecode.choice(test.text(), yes.text(), no.text()));
                depend(y, yes, Bytecode.choice(test.text(), "1.0", "0.0"));
                depend(y, no, Bytecode.choice(test.text(), "0.0", "1.0"));
                return y;
            }
            Term.Chain chain = (Term.Chain) term;
            Operand left = emit(chain.first());
            for (Term.Link link : chain.links()) {
                Operand right = emit(link.operand());
                Operand y = assign(Bytecode.operation(left.text(), link, right.text()));
                List<String> slopes = slopes(link, left.text(), right.text(), y.text());
                depend(y, left, slopes.get(0));
                depend(y, right, slopes.get(1));
                left = y;
            }
            return left;
        }

        private Operand assign(String expression) {
            Operand result = Operand.in(slots++);
            forward.add(result.text() + " = " + expression + ";");
            return result;
        }

        private void depend(Operand result, Operand on, String slope) {
            if (on.slot() >= 0 && active.get(on.slot())) {
                active.set(result.slot());
                // s - s is 0 for a finite slope alone. A slope of 0 is skipped, as the adjoint may have overflowed.
                backward.add("g = a[" + result.slot() + "]; s = " + slope + "; if (s != 0.0 && s - s == 0.0) { a["
                        + on.slot() + "] += g * s; }");
            }
        }

        /** The derivative of y = f(x). */
        private static String slope(Elementary function, String x, String y) {
            return switch (function) {
                case ABS -> "Math.signum(" + x + ")";
                case SIGN, FLOOR, CEIL, NOT -> "0.0";
                case SQRT -> "0.5 / " + y;
                case CBRT -> "1.0 / (3.0 * " + y + " * " + y + ")";
                case EXP -> y;
                case LOG, LN -> "1.0 / " + x;
                case LOG10 -> 1 / Math.log(10) + " / " + x;
                case LOG2 -> 1 / Math.log(2) + " / " + x;
                case SIN -> "Math.cos(" + x + ")";
                case COS -> "-Math.sin(" + x + ")";
                case TAN -> "1.0 + " + y + " * " + y;
                case ASIN -> "1.0 / Math.sqrt(1.0 - " + x + " * " + x + ")";
                case ACOS -> "-1.0 / Math.sqrt(1.0 - " + x + " * " + x + ")";
                case ATAN -> "1.0 / (1.0 + " + x + " * " + x + ")";
                case SINH -> "Math.cosh(" + x + ")";
                case COSH -> "Math.sinh(" + x + ")";
                case TANH -> "1.0 - " + y + " * " + y;
            };
        }

        /** The derivatives of y = u ∘ w, by u and by w. */
        private static List<String> slopes(Term.Link link, String u, String w, String y) {
            String squares = "(" + u + " * " + u + " + " + w + " * " + w + ")";
            return switch (link.operator()) {
                case ADD -> List.of("1.0", "1.0");
                case SUBTRACT -> List.of("1.0", "-1.0");
                case MULTIPLY -> List.of(w, u);
                case DIVIDE -> List.of("1.0 / " + w, "-" + y + " / " + w);
                case POWER ->
                    List.of(
                            link.operand() instanceof Term.Constant power && Operator.multiplies(power.number())
                                    ? w + (" * " + u).repeat((int) power.number() - 1)
                                    : w + " * Math.pow(" + u + ", " + w + " - 1.0)",
                            y + " * Math.log(" + u + ")");
                case MIN -> List.of(share(w, u), share(u, w));
                case MAX -> List.of(share(u, w), share(w, u));
                case ATAN2 -> List.of(w + " / " + squares, "-" + u + " / " + squares);
                case HYPOT -> List.of(u + " / " + y, w + " / " + y);
                case LESS, AT_MOST, GREATER, AT_LEAST, EQUAL, UNEQUAL, AND, OR -> List.of("0.0", "0.0");
            };
        }

        private static String share(String larger, String smaller) {
            return larger + " > " + smaller + " ? 1.0 : " + larger + " == " + smaller + " ? 0.5 : 0.0";
        }
    }
}
