package dev.longshot.dynamics.formula;

import static dev.longshot.dynamics.internal.lanes.Rows.START;

import dev.longshot.dynamics.formula.LaneGraph.Kind;
import dev.longshot.dynamics.formula.LaneGraph.Node;
import dev.longshot.dynamics.internal.lanes.LaneFunctions;
import dev.longshot.dynamics.internal.lanes.Rows;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link LaneGraph}, cut into passes and compiled. The JVM boxes the vectors of a method that is too long, so each pass is short, and
 * leaves in a row of its own whatever a later one needs.
 *
 * @param length the places in a row
 * @param keptRows the rows that the passes need for that
 */
record LaneProgram(Rows.Pass[] passes, int length, int keptRows) {
    /** The vector operations of one pass, with its loads and stores. */
    private static final int PASS_SIZE = 88;

    /** Larger equations would keep the JVM's compiler busy for longer than they gain. */
    private static final int MOST_NODES = 3_000;

    private static final int MOST_PASSES = 64;

    /** The values of a block that fit the first-level cache. */
    private static final int CACHED_VALUES = 2_800;

    private static final int SHORTEST_ROW = 16;
    private static final int LONGEST_ROW = 128;

    /** Nothing if the equations are too large. */
    static Optional<LaneProgram> of(CompiledEquations system) {
        if (system.dimension() > MOST_NODES) {
            return Optional.empty();
        }
        List<Node> nodes = LaneGraph.of(system);
        if (nodes.size() > MOST_NODES) {
            return Optional.empty();
        }
        int stateRows = system.dimension() * (system.equations.scheme() == Equations.Scheme.RK4 ? 4 : 2);
        Schedule schedule = new Schedule(nodes, stateRows + 6 * system.noises);
        if (schedule.passes.size() > MOST_PASSES) {
            return Optional.empty();
        }
        Rows.Pass[] passes = schedule.passes.stream().map(schedule::compile).toArray(Rows.Pass[]::new);
        return Optional.of(new LaneProgram(passes, schedule.length, schedule.kept.size()));
    }

    /** An array of this many rows. */
    double[] rows(int count) {
        return new double[START + count * length];
    }

    /** Which pass works out which node. Shared numbers and loads belong to none, and are fetched wherever they are needed. */
    private static final class Schedule {
        private final List<Node> nodes;
        private final List<Set<Integer>> passes = new ArrayList<>();
        private final BitSet placed = new BitSet();
        private final int length;

        /** The row of each node that crosses from one pass to another. */
        private final Map<Integer, Integer> kept = new HashMap<>();

        /** The functions that are equally deep share one pass, and the arguments of all of them share the passes before it. */
        Schedule(List<Node> nodes, int stateRows) {
            this.nodes = nodes;
            int[] depths = new int[nodes.size()];
            for (int n = 0; n < depths.length; n++) {
                int deepest = arguments(n).map(argument -> depths[argument]).reduce(0, Math::max);
                depths[n] = deepest + (nodes.get(n).ownPass() ? 1 : 0);
            }
            for (int depth = 1; depth <= Arrays.stream(depths).max().orElseThrow(); depth++) {
                int wanted = depth;
                List<Integer> functions = numbers()
                        .filter(n -> nodes.get(n).ownPass() && depths[n] == wanted)
                        .toList();
                functions.stream().flatMap(this::arguments).forEach(argument -> {
                    place(argument);
                    keep(argument);
                });
                for (int first = 0; first < functions.size(); first += PASS_SIZE / 2) {
                    passes.add(new LinkedHashSet<>(
                            functions.subList(first, Math.min(functions.size(), first + PASS_SIZE / 2))));
                }
                functions.forEach(placed::set);
                functions.forEach(this::keep);
            }
            numbers().filter(n -> nodes.get(n).kind() == Kind.STORE).forEach(this::place);
            for (Set<Integer> pass : passes) {
                pass.stream()
                        .flatMap(this::arguments)
                        .filter(argument -> !pass.contains(argument) && !fetched(argument))
                        .forEach(this::keep);
            }
            int fitting = Integer.highestOneBit(CACHED_VALUES / (stateRows + kept.size()));
            length = Math.max(SHORTEST_ROW, Math.min(LONGEST_ROW, fitting));
        }

        Rows.Pass compile(Set<Integer> pass) {
            String source = "import jdk.incubator.vector.*; import " + Rows.class.getPackageName() + ".*;"
                    + "public final class Loop implements Rows.Pass {"
                    + "private static final VectorSpecies S = DoubleVector.SPECIES_PREFERRED;"
                    + "public void run(Rows rows) { double[] at = rows.at, base = rows.base, out = rows.out,"
                    + "sumBefore = rows.sumBefore, sum = rows.sum, normals = rows.normals, kept = rows.kept;"
                    // With a bound that the JVM can see, it folds each row's place into the address.
                    + "int count = Math.min(rows.count, " + length + ");"
                    + (holdsFunctions(pass)
                            ? pass.stream().map(this::function).collect(Collectors.joining())
                            : loop(pass))
                    + "} }";
            return Bytecode.instance(source, Rows.Pass.class);
        }

        /** Adds a node and what it lacks to the last pass; or to a new one, if they would not fit. */
        private void place(int root) {
            Set<Integer> missing = new TreeSet<>();
            for (Deque<Integer> open = new ArrayDeque<>(List.of(root)); !open.isEmpty(); ) {
                int n = open.pop();
                if (!placed.get(n) && (n == root || !fetched(n)) && missing.add(n)) {
                    open.addAll(nodes.get(n).arguments());
                }
            }
            makeRoom(missing);
            for (int n : missing) {
                makeRoom(Set.of(n));
                passes.get(passes.size() - 1).add(n);
                placed.set(n);
            }
        }

        private void makeRoom(Set<Integer> more) {
            Set<Integer> last = passes.isEmpty() ? Set.of() : passes.get(passes.size() - 1);
            long size = Stream.concat(last.stream(), more.stream())
                    .flatMap(n -> Stream.concat(arguments(n), Stream.of(n)))
                    .distinct()
                    .mapToLong(n -> nodes.get(n).arguments().size() > 2 || kept.containsKey(n) ? 2 : 1)
                    .sum();
            if (!more.isEmpty()
                    && (passes.isEmpty() || holdsFunctions(last) || (!last.isEmpty() && size > PASS_SIZE))) {
                passes.add(new LinkedHashSet<>());
            }
        }

        /** The source that applies a function to a whole row. */
        private String function(int n) {
            Node node = nodes.get(n);
            if (node.kind() == Kind.FUNCTION) {
                int from = keptAt(node.arguments().get(0));
                return "LaneFunctions." + node.source() + "(kept, " + from + ", " + keptAt(n) + ", count);";
            }
            String value = node.code(argument -> "kept[p + " + keptAt(argument) + "]");
            return "for (int p = 0; p < count; p++) { kept[p + " + keptAt(n) + "] = " + value + "; }";
        }

        private String loop(Set<Integer> pass) {
            StringBuilder before = new StringBuilder();
            StringBuilder body = new StringBuilder();
            Set<Integer> known = new HashSet<>();
            for (int n : pass) {
                for (int wanted : Stream.concat(arguments(n), Stream.of(n)).toList()) {
                    if (known.add(wanted)) {
                        StringBuilder part = nodes.get(wanted).kind() == Kind.SHARED ? before : body;
                        part.append(statement(wanted, wanted == n));
                    }
                }
                if (kept.containsKey(n)) {
                    body.append("v" + n + ".intoArray(kept, p + " + keptAt(n) + ");");
                }
            }
            return before + "for (int p = 0; p < count; p += " + LaneFunctions.WIDTH + ") {" + body + "}";
        }

        /** A node's source. One that an earlier pass has worked out is read from its row. */
        private String statement(int n, boolean inThisPass) {
            Node node = nodes.get(n);
            String place = node.source() + ", p + " + (START + node.row() * length) + ");";
            String name = "DoubleVector v" + n + " = ";
            return switch (node.kind()) {
                case SHARED -> name + "DoubleVector.broadcast(S, " + node.source() + ");";
                case LOAD -> name + "DoubleVector.fromArray(S, " + place;
                case STORE -> "v" + node.arguments().get(0) + ".intoArray(" + place;
                default ->
                    inThisPass
                            ? name + node.code(argument -> "v" + argument) + ";"
                            : name + "DoubleVector.fromArray(S, kept, p + " + keptAt(n) + ");";
            };
        }

        private Stream<Integer> arguments(int n) {
            return nodes.get(n).arguments().stream();
        }

        private int keptAt(int n) {
            return START + Objects.requireNonNull(kept.get(n)) * length;
        }

        private void keep(int n) {
            kept.putIfAbsent(n, kept.size());
        }

        private boolean fetched(int n) {
            return nodes.get(n).arguments().isEmpty();
        }

        private boolean holdsFunctions(Set<Integer> pass) {
            return pass.stream().anyMatch(n -> nodes.get(n).ownPass());
        }

        private Stream<Integer> numbers() {
            return IntStream.range(0, nodes.size()).boxed();
        }
    }
}
