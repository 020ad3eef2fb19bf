package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Anderson;
import dev.longshot.sampling.internal.math.Curvature;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;

/** Finds instantons. Values are visited outwards from the unforced run, each starting from the last. */
public final class Instantons {
    /** A step between values that fails is halved, at most this many times. */
    private static final int HALVINGS = 3;

    /** Another way to a value is kept if its action is at most this much larger, or a thousand times less likely. */
    private static final double RIVAL = 7;

    /** The curvature from which the weights have no variance. */
    static final double SOFT = 0.5;

    private static final Packing<Side> SIDE = new Packing<>(
            (packet, side) -> packet.addAll(side.solved(), Instanton::write).add((double) side.steps()),
            packet -> new Side(packet.nextAll(Instanton::read), (long) packet.next()[0]),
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

    /**
     * One instanton for each value, in their order. Check that they {@link Instanton#converged}.
     *
     * @param values of the observable at the horizon; one that is out of reach gives an instanton that has not converged
     */
    public List<Instanton> solve(List<Double> values) {
        Instanton rest = Instanton.none(system);
        Map<Double, Instanton> found = new HashMap<>();
        Seed key = Seed.of(values.hashCode()).child("instantons");
        IntFunction<Side> solveSide = index -> {
            List<Double> outwards = values.stream()
                    .filter(value -> value >= rest.value() == (index == 0))
                    .distinct()
                    .sorted(Comparator.comparingDouble(value -> Math.abs(value - rest.value())))
                    .toList();
            return side(rest, outwards, key.child(index));
        };
        for (Side side : workers.results(new Tasks<>(key, 2, 0, SIDE, solveSide))) {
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
                saved.map(packet -> packet.nextAll(Instanton::read)).orElse(List.of(rest));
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
                reached.add(search.iterate(Vectors.map(last.control(), h -> -h), value));
            }
            List<Instanton> ways = distinct(reached);
            failures = ways.isEmpty() ? failures + 1 : 0;
            branches = ways.isEmpty() ? branches : ways;
            Instanton best = ways.isEmpty() ? last : ways.get(0);
            List<double[]> controls = ways.stream().map(Instanton::control).toList();
            solved.add(search.finished(best, ways.isEmpty() ? best.controls() : controls));
            workers.done(everywhere ? 0 : 1);
            Packet state = SIDE.pack(new Side(solved, search.steps))
                    .addAll(branches, Instanton::write)
                    .add(failures);
            checkpoints.offer(() -> new Checkpoints.Saved(everywhere ? 0 : solved.size(), state));
        }
        checkpoints.finish();
        return new Side(solved, search.steps);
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
                            && Vectors.distance(way.control(), other.control()) > 1e-3 * Math.abs(way.depth()))) {
                ways.add(way);
            }
        }
        return ways;
    }

    /**
     * Finds one instanton. At the minimum of ½|h|² with Q(h) = a, the control is h = λ∇Q. Each iteration takes the λ that would
     * reach a if Q were linear, and moves part of the way there. It counts its steps, and is for one thread.
     */
    private static final class InstantonSearch {
        private static final double FIRST_DAMPING = 0.5;
        private static final double LEAST_DAMPING = 0.004;
        private static final int MAX_ITERATIONS = 1_500;

        /** The damping is halved after this many iterations, over the damping, without a better residual. */
        private static final double PATIENCE = 8;

        // Acceleration could as well lead to a saddle, so it only finishes a slow descent that is nearly there.
        private static final int PLAIN_ITERATIONS = 50;
        private static final double NEAR = 0.01;

        private final AdditiveNoise system;

        /** Forward and adjoint. */
        private long steps;

        /** @param steps those taken already */
        InstantonSearch(AdditiveNoise system, long steps) {
            this.system = system;
            this.steps = steps;
        }

        /** The instanton for a value, from a nearby one. A step that fails is halved, at most this many times. */
        Instanton continued(Instanton from, double value, int halvings) {
            Instanton direct = iterate(from.control(), value);
            if (direct.converged() || halvings == 0) {
                return direct;
            }
            Instanton halfway = continued(from, (from.value() + value) / 2, halvings - 1);
            return halfway.converged() ? continued(halfway, value, halvings - 1) : direct;
        }

        Instanton iterate(double[] start, double value) {
            double[] control = start.clone();
            double[] gradient = new double[control.length];
            Instanton best =
                    new Instanton(value, Vectors.dot(start, start) / 2, 0, Double.MAX_VALUE, 0, 1, List.of(start));
            double damping = FIRST_DAMPING;
            int stalled = 0;
            Anderson acceleration = new Anderson();
            for (int iteration = 0;
                    iteration < MAX_ITERATIONS && damping >= LEAST_DAMPING && !best.converged();
                    iteration++) {
                double reached = system.gradient(control, gradient);
                steps += 2L * system.steps();
                system.symmetrise(gradient);
                double size = Vectors.dot(control, control);
                if (size == 0 && reached == value) {
                    return new Instanton(value, 0, 0, 0, 0, 1, List.of(control));
                }
                double slope = Vectors.dot(gradient, gradient);
                if (slope == 0 && size == 0) {
                    // The unforced run sits at a stationary point of the observable, and needs a push to leave it.
                    Arrays.fill(control, 1 / Math.sqrt(control.length));
                    system.symmetrise(control);
                    continue;
                }
                double multiplier = (value - reached + Vectors.dot(gradient, control)) / slope;
                double[] from = control;
                Arrays.setAll(gradient, i -> multiplier * gradient[i] - from[i]);
                double move = Math.sqrt(Vectors.dot(gradient, gradient));
                double residual = move / Math.max(Math.sqrt(size), move / 1e6);
                stalled++;
                if (residual < best.residual()) {
                    best = new Instanton(value, size / 2, multiplier, residual, 0, 1, List.of(control.clone()));
                    stalled = 0;
                }
                if (!Double.isFinite(residual) || stalled > PATIENCE / damping) {
                    control = best.control().clone();
                    damping /= 2;
                    acceleration = new Anderson();
                    stalled = 0;
                } else {
                    // Where the observable is nearly flat, the linear guess is far too long.
                    double share = Math.min(damping, 4 * damping * (1 + Math.sqrt(size)) / move);
                    Arrays.setAll(control, i -> from[i] + share * gradient[i]);
                    if (iteration >= PLAIN_ITERATIONS && best.residual() < NEAR) {
                        control = acceleration.next(control, gradient);
                    }
                }
            }
            return best;
        }

        /**
         * An instanton with its curvature. A barrier can be crossed at almost any time for the same action, which shows as a soft
         * direction; copies of the controls at other times then cover it.
         */
        Instanton finished(Instanton best, List<double[]> ways) {
            List<double[]> controls = new ArrayList<>(ways);
            double[] control = ways.get(0);
            double curvature = best.converged() && best.action() > 0 ? curvature(best, List.of()) : 0;
            Optional<double[]> drift = system.delayed(control, -1)
                    .map(earlier ->
                            Vectors.less(earlier, 1, system.delayed(control, 1).orElseThrow()));
            if (curvature >= Instantons.SOFT && drift.isPresent()) {
                curvature = curvature(best, List.of(drift.get()));
                ways.forEach(way -> controls.addAll(delays(way)));
            }
            return new Instanton(
                    best.value(), best.action(), best.multiplier(), best.residual(), curvature, ways.size(), controls);
        }

        /** Copies of a control at earlier and later times, a standard deviation apart, for as long as half of it is left. */
        private List<double[]> delays(double[] control) {
            List<double[]> copies = new ArrayList<>();
            int stride = Math.max(1, system.steps() / 200);
            for (int sign : new int[] {-1, 1}) {
                double[] last = control;
                for (int shift = stride; shift < system.steps(); shift += stride) {
                    double[] moved = system.delayed(control, sign * shift).orElseThrow();
                    if (Vectors.dot(moved, moved) >= Vectors.dot(control, control) / 2
                            && Vectors.distance(moved, last) >= 1) {
                        copies.add(moved);
                        last = moved;
                    }
                }
            }
            return copies;
        }

        private double curvature(Instanton instanton, List<double[]> covered) {
            steps += 2L * Curvature.GRADIENTS * system.steps();
            return new Curvature(system, instanton.control(), instanton.multiplier()).largest(covered);
        }
    }
}
