package dev.longshot.dynamics.formula;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One stage of a step, as operations on vectors. Each is made once however often it is used, and they round as {@link ScalarBlock} does. As in
 * {@link Bytecode}, nothing that a user typed gets into the source.
 */
final class LaneGraph {
    /** What a node is. */
    enum Kind {
        /** A number that all particles share. Its source is that number's. */
        SHARED,
        /** A row of the array that its source names. */
        LOAD,
        /** Vector code, with a {@code %s} for each argument. */
        VECTOR,
        /** A function of {@code LaneFunctions}, which is a pass of its own. */
        FUNCTION,
        /** Scalar code, for a pass that takes one lane after another. */
        SCALAR,
        /** Writes its argument to a row of the array that its source names. */
        STORE
    }

    /** @param arguments the numbers of earlier nodes */
    record Node(Kind kind, String source, int row, List<Integer> arguments) {
        boolean ownPass() {
            return kind == Kind.FUNCTION || kind == Kind.SCALAR;
        }

        /** Its source, with the arguments under these names. */
        String code(Function<Integer, String> names) {
            return source.formatted(arguments.stream().map(names).toArray());
        }
    }

    private final List<Node> nodes = new ArrayList<>();
    private final Map<Node, Integer> numbers = new HashMap<>();
    private final int dimension;

    private LaneGraph(CompiledEquations system) {
        dimension = system.dimension();
        for (int j = 0; j < dimension; j++) {
            int drift = term(system.rates.get(j).root());
            int moved = plusProduct(load("base", j), shared("rows.factor"), drift);
            for (Equations.Shared term : system.terms) {
                if (term.variable() == j) {
                    int root = constant(Math.sqrt(system.timeStep()));
                    int size = vector("%s.mul(%s)", root, term(term.diffusion().root()));
                    moved = plusProduct(moved, size, load("normals", term.noise()));
                }
            }
            node(Kind.STORE, "out", j, moved);
            if (system.equations.scheme() == Equations.Scheme.RK4) {
                node(Kind.STORE, "sum", j, plusProduct(load("sumBefore", j), shared("rows.weight"), drift));
            }
        }
    }

    /** The nodes, each after its arguments. */
    static List<Node> of(CompiledEquations system) {
        return new LaneGraph(system).nodes;
    }

    private int term(Term term) {
        if (term instanceof Term.Constant constant) {
            return constant(constant.number());
        }
        if (term instanceof Term.Variable variable) {
            return variable.index() == dimension ? shared("rows.time") : load("at", variable.index());
        }
        if (term instanceof Term.Call call) {
            return call(call.function(), term(call.argument()));
        }
        if (term instanceof Term.Choice choice) {
            return choice(term(choice.condition()), term(choice.yes()), term(choice.no()));
        }
        Term.Chain chain = (Term.Chain) term;
        int left = term(chain.first());
        for (Term.Link link : chain.links()) {
            left = operation(left, link, term(link.operand()));
        }
        return left;
    }

    private int call(Elementary function, int x) {
        return switch (function) {
            case ABS -> vector("%s.abs()", x);
            case SQRT -> vector("%s.sqrt()", x);
            case SIGN -> where(x, "GT", constant(0), constant(1), where(x, "LT", constant(0), constant(-1), x));
            case NOT -> choice(x, constant(0), constant(1));
            default ->
                Bytecode.ownName(function)
                        .map(name -> node(Kind.FUNCTION, name, 0, x))
                        .orElseGet(() -> node(Kind.SCALAR, Bytecode.call(function, "%s"), 0, x));
        };
    }

    private int operation(int left, Term.Link link, int right) {
        return switch (link.operator()) {
            case ADD -> vector("%s.add(%s)", left, right);
            case SUBTRACT -> vector("%s.sub(%s)", left, right);
            case MULTIPLY -> vector("%s.mul(%s)", left, right);
            case DIVIDE -> vector("%s.div(%s)", left, right);
            case MIN -> vector("%s.min(%s)", left, right);
            case MAX -> vector("%s.max(%s)", left, right);
            case LESS -> comparison(left, "LT", right);
            case AT_MOST -> comparison(left, "LE", right);
            case GREATER -> comparison(left, "GT", right);
            case AT_LEAST -> comparison(left, "GE", right);
            case EQUAL -> comparison(left, "EQ", right);
            case UNEQUAL -> comparison(left, "NE", right);
            case AND -> choice(left, choice(right, constant(1), constant(0)), constant(0));
            case OR -> choice(left, constant(1), choice(right, constant(1), constant(0)));
            case POWER, ATAN2, HYPOT ->
                link.operator() == Operator.POWER
                                && link.operand() instanceof Term.Constant power
                                && Operator.multiplies(power.number())
                        ? IntStream.range(1, (int) power.number())
                                .reduce(left, (product, next) -> vector("%s.mul(%s)", product, left))
                        : node(Kind.SCALAR, Bytecode.operation("%s", link, "%s"), 0, left, right);
        };
    }

    private int comparison(int left, String test, int right) {
        return unlessNan(left, unlessNan(right, where(left, test, right, constant(1), constant(0))));
    }

    private int choice(int test, int yes, int no) {
        return unlessNan(test, where(test, "EQ", constant(0), no, yes));
    }

    private int unlessNan(int tested, int value) {
        return nodes.get(tested).kind == Kind.SHARED
                        && !nodes.get(tested).source.contains("NaN")
                ? value
                : where(tested, "EQ", tested, value, constant(Double.NaN));
    }

    private int where(int left, String test, int right, int yes, int no) {
        return vector("%s.blend(%s, %s.compare(VectorOperators." + test + ", %s))", no, yes, left, right);
    }

    private int plusProduct(int sum, int factor, int value) {
        return vector("%s.add(%s)", sum, vector("%s.mul(%s)", factor, value));
    }

    private int constant(double number) {
        return shared(
                Double.isFinite(number)
                        ? String.valueOf(number)
                        : Double.isNaN(number) ? "Double.NaN" : Math.signum(number) + " / 0.0");
    }

    private int shared(String source) {
        return node(Kind.SHARED, source, 0);
    }

    private int load(String array, int row) {
        return node(Kind.LOAD, array, row);
    }

    private int vector(String source, Integer... arguments) {
        return node(Kind.VECTOR, source, 0, arguments);
    }

    private int node(Kind kind, String source, int row, Integer... arguments) {
        return numbers.computeIfAbsent(new Node(kind, source, row, List.of(arguments)), fresh -> {
            nodes.add(fresh);
            return nodes.size() - 1;
        });
    }
}
