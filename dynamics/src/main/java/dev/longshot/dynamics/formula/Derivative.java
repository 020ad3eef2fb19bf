package dev.longshot.dynamics.formula;

import java.util.stream.Stream;

/** Differentiates a formula by one variable, symbolically. At a kink it takes one side's slope. */
record Derivative(int variable) {
    static final Term ZERO = new Term.Constant(0);
    private static final Term ONE = new Term.Constant(1);

    Term of(Term term) {
        if (term instanceof Term.Variable named) {
            return named.index() == variable ? ONE : ZERO;
        }
        if (term instanceof Term.Call call) {
            return times(outer(call), of(call.argument()));
        }
        if (term instanceof Term.Choice choice) {
            return new Term.Choice(choice.condition(), of(choice.yes()), of(choice.no()));
        }
        if (!(term instanceof Term.Chain chain)) {
            return ZERO;
        }
        Term slope = of(chain.first());
        for (int i = 0; i < chain.links().size(); i++) {
            Term.Link link = chain.links().get(i);
            Term operandSlope = of(link.operand());
            if (!slope.equals(ZERO) || !operandSlope.equals(ZERO)) {
                Term left = Term.chain(chain.first(), chain.links().subList(0, i));
                slope = rule(link.operator(), left, slope, link.operand(), operandSlope);
            }
        }
        return slope;
    }

    private static Term rule(Operator operator, Term u, Term du, Term v, Term dv) {
        return switch (operator) {
            case ADD -> plus(du, dv);
            case SUBTRACT -> minus(du, dv);
            case MULTIPLY -> plus(times(du, v), times(u, dv));
            case DIVIDE -> over(minus(du, times(over(u, v), dv)), v);
            case POWER ->
                plus(
                        times(du, times(v, Term.of(u, Operator.POWER, minus(v, ONE)))),
                        times(dv, times(Term.of(u, Operator.POWER, v), new Term.Call(Elementary.LOG, u))));
            case MIN -> either(minus(v, u), du, dv);
            case MAX -> either(minus(u, v), du, dv);
            case ATAN2 -> over(minus(times(du, v), times(u, dv)), plus(times(u, u), times(v, v)));
            case HYPOT -> over(plus(times(du, u), times(dv, v)), Term.of(u, Operator.HYPOT, v));
            case LESS, AT_MOST, GREATER, AT_LEAST, EQUAL, UNEQUAL, AND, OR -> ZERO;
        };
    }

    private static Term outer(Term.Call call) {
        Term x = call.argument();
        return switch (call.function()) {
            case ABS -> new Term.Call(Elementary.SIGN, x);
            case SIGN, FLOOR, CEIL, NOT -> ZERO;
            case SQRT -> over(new Term.Constant(0.5), call);
            case CBRT -> over(new Term.Constant(1.0 / 3), times(call, call));
            case EXP -> call;
            case LOG, LN -> over(ONE, x);
            case LOG10 -> over(new Term.Constant(1 / Math.log(10)), x);
            case LOG2 -> over(new Term.Constant(1 / Math.log(2)), x);
            case SIN -> new Term.Call(Elementary.COS, x);
            case COS -> minus(ZERO, new Term.Call(Elementary.SIN, x));
            case TAN -> plus(ONE, times(call, call));
            case ASIN -> over(ONE, new Term.Call(Elementary.SQRT, minus(ONE, times(x, x))));
            case ACOS -> over(new Term.Constant(-1), new Term.Call(Elementary.SQRT, minus(ONE, times(x, x))));
            case ATAN -> over(ONE, plus(ONE, times(x, x)));
            case SINH -> new Term.Call(Elementary.COSH, x);
            case COSH -> new Term.Call(Elementary.SINH, x);
            case TANH -> minus(ONE, times(call, call));
        };
    }

    /** The first where a test is positive, and the second where it is negative. Each stands once, so sizes stay linear. */
    private static Term either(Term test, Term first, Term second) {
        Term share = times(new Term.Constant(0.5), plus(ONE, new Term.Call(Elementary.SIGN, test)));
        return plus(times(first, share), times(second, minus(ONE, share)));
    }

    private static Term plus(Term a, Term b) {
        return a.equals(ZERO) ? b : b.equals(ZERO) ? a : then(a, Operator.ADD, b);
    }

    private static Term minus(Term a, Term b) {
        return b.equals(ZERO) ? a : then(a, Operator.SUBTRACT, b);
    }

    private static Term times(Term a, Term b) {
        return a.equals(ZERO) || b.equals(ZERO)
                ? ZERO
                : a.equals(ONE) ? b : b.equals(ONE) ? a : then(a, Operator.MULTIPLY, b);
    }

    private static Term over(Term a, Term b) {
        return a.equals(ZERO) ? ZERO : then(a, Operator.DIVIDE, b);
    }

    /** One more operation on a term. A chain is lengthened, and not nested, so that a long formula's slope is no deep tree. */
    private static Term then(Term a, Operator operator, Term b) {
        return a instanceof Term.Chain chain
                ? Term.chain(
                        chain.first(),
                        Stream.concat(chain.links().stream(), Stream.of(new Term.Link(operator, b)))
                                .toList())
                : Term.of(a, operator, b);
    }
}
