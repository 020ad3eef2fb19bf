package dev.longshot.dynamics.formula;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds why one run of typed equations is not finite, by taking its steps again and watching every formula. */
final class BlowUpDiagnosis implements ScalarBlock.Watcher {
    private static final int SHOWN_VARIABLES = 8;
    private static final int SHOWN_CHARACTERS = 200;
    private static final MathContext SHOWN_DIGITS = new MathContext(6);

    private final CompiledEquations system;
    private final List<Equations.Variable> variables;

    /** The time at the end of the step that is being taken. */
    private double end;

    /** That step's first formula to give a value that is not finite. */
    private @Nullable String suspect;

    BlowUpDiagnosis(CompiledEquations system) {
        this.system = system;
        variables = system.equations.variables();
    }

    /** The fault of a run from a state at one step to another, or of the observable there. */
    Optional<String> ofRun(double[] start, int from, int to, ScalarBlock.Noise noise) {
        OptionalInt bad = firstNotFinite(start);
        if (bad.isPresent()) {
            return from > 0
                    ? ofState(start)
                    : Optional.of("the start of " + name(bad.getAsInt()) + " is " + word(start[bad.getAsInt()]));
        }
        double[] state = start.clone();
        ScalarBlock block = new ScalarBlock(system, List.of(state), this);
        for (int step = from; step < to; step++) {
            end = (step + 1) * system.timeStep();
            suspect = null;
            block.step(step, 0, noise);
            block.copyOut(0, state);
            if (!block.finite(0)) {
                return Optional.ofNullable(suspect)
                        .or(() ->
                                Optional.of(overflowOfSum(firstNotFinite(state).orElseThrow())));
            }
        }
        return ofState(state);
    }

    /** What can be said of a state without its history. */
    Optional<String> ofState(double[] state) {
        OptionalInt bad = firstNotFinite(state);
        if (bad.isPresent()) {
            return Optional.of(name(bad.getAsInt()) + " is " + word(state[bad.getAsInt()]));
        }
        Formula observable = system.equations.observable();
        double q = observable.value(state);
        return Double.isFinite(q)
                ? Optional.empty()
                : Optional.of("the observable, " + quoted(observable) + ", is " + word(q) + where(observable, state));
    }

    @Override
    public void evaluated(int rate, double[][] block, double value) {
        if (suspect != null || Double.isFinite(value)) {
            return;
        }
        Formula formula = system.rates.get(rate);
        String role = rate < variables.size() ? "drift" : "diffusion";
        int variable = rate < variables.size() ? rate : system.noisy[rate - variables.size()];
        double[] at = Arrays.stream(block).mapToDouble(values -> values[0]).toArray();
        OptionalInt earlier = used(formula).filter(j -> !Double.isFinite(at[j])).findFirst();
        if (earlier.isPresent()) {
            suspect = overflowOfSum(earlier.getAsInt());
        } else if (overflows(formula.root(), at)) {
            suspect = overflow(variable, role, formula);
        } else {
            suspect = "the " + role + " of " + name(variable) + ", " + quoted(formula) + ", is " + word(value)
                    + " at time " + number(at[variables.size()]) + where(formula, at);
        }
    }

    private String overflow(int variable, String role, Formula formula) {
        return name(variable) + " overflowed at time " + number(end) + ", under its " + role + " " + quoted(formula);
    }

    /** For a variable whose formulas were finite, but whose step was not. */
    private String overflowOfSum(int variable) {
        return overflow(variable, "drift", variables.get(variable).drift())
                + system.terms.stream()
                        .filter(term -> term.variable() == variable)
                        .map(term -> " and its diffusion " + quoted(term.diffusion()))
                        .collect(Collectors.joining());
    }

    /** Whether a term's first result that is not finite is too large, as against at a pole or outside a domain. */
    private static boolean overflows(Term term, double[] at) {
        if (term instanceof Term.Call call) {
            double x = call.argument().value(at);
            return Double.isFinite(x)
                    ? x != 0 && Double.isInfinite(call.function().apply(x))
                    : overflows(call.argument(), at);
        }
        if (term instanceof Term.Choice choice) {
            double test = choice.condition().value(at);
            return overflows(Double.isNaN(test) ? choice.condition() : test == 0 ? choice.no() : choice.yes(), at);
        }
        if (!(term instanceof Term.Chain chain)) {
            return false;
        }
        double left = chain.first().value(at);
        if (!Double.isFinite(left)) {
            return overflows(chain.first(), at);
        }
        for (Term.Link link : chain.links()) {
            double right = link.operand().value(at);
            double result = link.operator().apply(left, right);
            if (!Double.isFinite(result)) {
                return Double.isFinite(right)
                        ? left != 0 && right != 0 && Double.isInfinite(result)
                        : overflows(link.operand(), at);
            }
            left = result;
        }
        return false;
    }

    private IntStream used(Formula formula) {
        return IntStream.range(0, variables.size()).filter(formula.root()::uses);
    }

    private String where(Formula formula, double[] at) {
        long count = used(formula).count();
        return count == 0
                ? ""
                : used(formula)
                        .limit(SHOWN_VARIABLES)
                        .mapToObj(j -> formula.names().get(j) + " = " + number(at[j]))
                        .collect(Collectors.joining(", ", ", where ", count > SHOWN_VARIABLES ? ", ..." : ""));
    }

    private String name(int variable) {
        List<String> names = variables.get(variable).drift().names();
        return variable < names.size() ? names.get(variable) : "variable " + (variable + 1);
    }

    private static OptionalInt firstNotFinite(double[] state) {
        return IntStream.range(0, state.length)
                .filter(j -> !Double.isFinite(state[j]))
                .findFirst();
    }

    private static String quoted(Formula formula) {
        String text = formula.text().strip().replaceAll("\\s+", " ");
        return "'" + (text.length() > SHOWN_CHARACTERS ? text.substring(0, SHOWN_CHARACTERS) + "..." : text) + "'";
    }

    private static String word(double value) {
        return Double.isNaN(value) ? "NaN" : "infinite";
    }

    private static String number(double value) {
        BigDecimal rounded = BigDecimal.valueOf(value).round(SHOWN_DIGITS).stripTrailingZeros();
        return Math.abs(value) < 1e6 && rounded.scale() <= 0
                ? rounded.toPlainString()
                : rounded.toString().toLowerCase(Locale.ROOT);
    }
}
