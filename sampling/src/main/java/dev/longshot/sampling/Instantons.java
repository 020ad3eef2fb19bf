package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** Finds instantons. Values are visited outwards from the unforced run, each starting from the last. */
public final class Instantons {
    /** A step between values that fails is halved, at most this many times. */
    private static final int HALVINGS = 3;

    /** Another way to a value is kept if its action is at most this much larger, or a thousand times less likely. */
    private static final double RIVAL = 7;

    /** The curvature from which the weights have no variance. */
    static final double SOFT = 0.5;

    private static final Packing<Side> SIDE = new Packing<>(
            (packet, side) -> packet.addAll(side.solved(), Packings::write).add((double) side.steps()),
            packet -> new Side(packet.nextAll(Packings::instanton), (long) packet.next()[0]),
            side -> side.solved().size());

    /** The instantons on one side of the unforced run, from the nearest, and the steps that they took. */
    private record Side(List<Instanton> solved, long steps) {}

    private final AdditiveNoise system;
    private final Workers workers;
    private final AtomicLong steps = new AtomicLong();

    /** A solver whose workers are told of each value that is done. */
    public Instantons(AdditiveNoise system, Workers workers) {
        this.system = system;
        this.workers = workers;
    }

    /** The steps that it has taken, forward and adjoint. */
    public long steps() {
        return steps.get();
    }

    /** One instanton for each value, in their order. Check that they {@link Instanton#converged}. */
    public List<Instanton> solve(List<Double> values) {
        Instanton rest = Instanton.none(system);
        Map<Double, Instanton> found = new HashMap<>();
        Seed key = Seed.of(values.hashCode()).child("instantons");
        for (Side side : workers.results(new Tasks<>(
                key,
                2,
                0,
                SIDE,
                index -> side(
                        rest,
                        values.stream()
                                .filter(value -> value >= rest.value() == (index == 0))
                                .distinct()
                                .sorted(Comparator.comparingDouble(value -> Math.abs(value - rest.value())))
                                .toList(),
                        key.child(index))))) {
            side.solved().forEach(instanton -> found.put(instanton.value(), instanton));
            steps.addAndGet(side.steps());
        }
        return values.stream()
                .map(value -> Objects.requireNonNull(found.get(value)))
                .toList();
    }

    /** A second way is looked for at both ends. If it shows only at the far one, it is then looked for at every value. */
    private Side side(Instanton rest, List<Double> values, Seed key) {
        Side first =
                workers.ledger().once(key.child("ends"), SIDE, () -> outwards(rest, values, false, key.child("ends")));
        List<Instanton> found = first.solved();
        if (found.isEmpty()
                || found.get(found.size() - 1).ways() == 1
                || found.stream().noneMatch(one -> one.ways() == 1)) {
            return first;
        }
        Side second = outwards(rest, values, true, key.child("everywhere"));
        return new Side(second.solved(), first.steps() + second.steps());
    }

    private Side outwards(Instanton rest, List<Double> values, boolean everywhere, Seed key) {
        Checkpoints checkpoints = workers.ledger().checkpoints(key);
        Optional<Packet> saved = checkpoints.latest().map(Checkpoints.Saved::values);
        Side earlier = saved.map(SIDE.read()).orElse(new Side(List.of(), 0));
        List<Instanton> solved = new ArrayList<>(earlier.solved());
        InstantonSearch search = new InstantonSearch(system, earlier.steps());
        List<Instanton> branches =
                saved.map(packet -> packet.nextAll(Packings::instanton)).orElse(List.of(rest));
        int failures = saved.map(packet -> (int) packet.next()[0]).orElse(0);
        for (double value : values.subList(solved.size(), values.size())) {
            // Beyond two failures in a row, the value is most likely out of reach, and effort is wasted.
            int halvings = failures < 2 ? HALVINGS : 0;
            List<Instanton> reached = new ArrayList<>(branches.stream()
                    .map(branch -> search.continued(branch, value, halvings))
                    .toList());
            Instanton last = reached.get(0);
            if (branches.size() == 1
                    && last.converged()
                    && last.action() > 0
                    && (everywhere || branches.get(0).action() == 0 || value == values.get(values.size() - 1))) {
                // An even observable, or a symmetric system, has a second way that starts in the opposite direction.
                reached.add(search.iterate(
                        Arrays.stream(last.controls().get(0)).map(h -> -h).toArray(), value));
            }
            List<Instanton> ways = distinct(reached);
            failures = ways.isEmpty() ? failures + 1 : 0;
            branches = ways.isEmpty() ? branches : ways;
            Instanton best = ways.isEmpty() ? last : ways.get(0);
            solved.add(search.finished(
                    best,
                    ways.isEmpty()
                            ? best.controls()
                            : ways.stream().map(way -> way.controls().get(0)).toList()));
            workers.done(everywhere ? 0 : 1);
            Packet state = SIDE.pack(new Side(solved, search.steps()))
                    .addAll(branches, Packings::write)
                    .add(failures);
            checkpoints.offer(() -> new Checkpoints.Saved(everywhere ? 0 : solved.size(), state));
        }
        checkpoints.finish();
        return new Side(solved, search.steps());
    }

    /** Those that converged to different controls and are likely enough, the likeliest first. */
    private static List<Instanton> distinct(List<Instanton> found) {
        List<Instanton> ways = new ArrayList<>();
        for (Instanton way : found.stream()
                .filter(Instanton::converged)
                .sorted(Comparator.comparingDouble(Instanton::action))
                .toList()) {
            if (ways.stream()
                    .allMatch(other -> way.action() <= other.action() + RIVAL
                            && Distance.between(
                                            way.controls().get(0),
                                            other.controls().get(0))
                                    > 1e-3 * Math.abs(way.depth()))) {
                ways.add(way);
            }
        }
        return ways;
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
