package dev.longshot.sampling.internal.paths;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Records the paths of one replicate, and thins them as they come. Points may be made on several threads, and paths are added on one. It
 * draws nothing from the replicate's own streams.
 */
public final class PathRecorder {
    /** A replicate that is followed keeps at least this many paths, and one that makes its runs again the second number. */
    private static final int FEWEST = 16;

    private static final int FEWEST_REPLAYED = 10;

    /** Unless paths were asked for, no more of one replicate's first runs are followed than this. */
    private static final int USUAL_FOUNDERS = 10_000;

    private final PathSink sink;
    private final int replicate;
    private final int stride;
    private final IntUnaryOperator quota;
    private final Seed seed;
    private final Set<Double> stored = ConcurrentHashMap.newKeySet();

    /** The handles of the last checkpoints, which a run may yet go on from. */
    private final Deque<Set<Double>> saved = new ArrayDeque<>();

    private List<PathSample.Path> paths = new ArrayList<>();
    private int thinnings;
    private int most;
    private int[] times;

    /** @param quota its paths, given those of all the replicates */
    private PathRecorder(PathSink sink, int replicate, int stride, IntUnaryOperator quota, Seed seed) {
        this.sink = sink;
        this.replicate = replicate;
        this.stride = stride;
        this.quota = quota;
        this.seed = seed.child("kept");
        times = sink.keeping().even();
    }

    /**
     * One for a replicate that is followed as it runs. By default only the first are, so that a cheap system is not slowed.
     *
     * @param ledger that of the work
     * @param runs those of each replicate
     */
    public static Optional<PathRecorder> of(Object ledger, int replicate, int replicates, double runs, Seed seed) {
        if (!(ledger instanceof PathSink sink)) {
            return Optional.empty();
        }
        int room = sink.keeping().followed();
        boolean all = sink.keeping().keep().given() && !sink.keeping().spills();
        int followed = (int) Math.min(replicates, Math.max(1, room / (all ? FEWEST : Math.max(FEWEST, runs))));
        // An odd stride takes alike from the groups into which a population deals its first runs.
        int stride =
                (int) Math.ceil(runs / (sink.keeping().keep().given() ? room : Math.min(room, USUAL_FOUNDERS))) | 1;
        return replicate >= followed
                ? Optional.empty()
                : Optional.of(new PathRecorder(
                        sink,
                        replicate,
                        stride,
                        total -> Math.min(total, Math.max(FEWEST, 2 * total / followed)),
                        seed));
    }

    /** One for a replicate that sees only its runs' draws, and {@linkplain #finishByReplay makes those again} which it keeps. */
    public static Optional<PathRecorder> replaying(
            Object ledger, int replicate, int replicates, double runs, Draws draws, Seed seed) {
        if (!(ledger instanceof PathSink sink)) {
            return Optional.empty();
        }
        int total = sink.keeping().replays(runs * replicates, replayCost(sink.keeping(), draws));
        int followed = Math.min(replicates, Math.max(Math.min(1, total), total / FEWEST_REPLAYED));
        return replicate >= followed
                ? Optional.empty()
                : Optional.of(new PathRecorder(sink, replicate, 1, any -> total / followed, seed));
    }

    /** The trajectories of one replay. A program begins again for each time, and shows no restart files. */
    public static double replayCost(Keeping keeping, Draws draws) {
        int steps = keeping.simulator().steps();
        return keeping.opaque()
                ? 0
                : draws.costOfFollowing(steps) > steps
                        ? Arrays.stream(keeping.even()).asDoubleStream().sum() / steps
                        : 1;
    }

    public Keeping keeping() {
        return sink.keeping();
    }

    /** Has it record at other steps than even ones. */
    public PathRecorder at(int[] steps) {
        times = steps;
        return this;
    }

    /** Whether the descendants of a first run are recorded. */
    public boolean follows(long founder) {
        return founder % stride == 0;
    }

    /** The first step that is recorded after one; infinite if there is none. */
    public double after(double step) {
        int found = Arrays.binarySearch(times, (int) Math.floor(step));
        int next = found >= 0 ? found + 1 : -found - 1;
        return next < times.length ? times[next] : Double.POSITIVE_INFINITY;
    }

    public PathPoint point(
            double step, double observable, double[] state, boolean regular, @Nullable PathPoint earlier) {
        double[] handle = sink.store().put(state);
        if (handle.length > 0 && sink.store().outsideHeap()) {
            stored.add(handle[0]);
        }
        return new PathPoint(step, observable, handle, regular, earlier);
    }

    /** Adds a path that has ended. Its weight is as if every run were followed. */
    public void add(long founder, double weight, double height, PathPoint last) {
        if (weight > 0 && Double.isFinite(weight) && Double.isFinite(height)) {
            paths.add(new PathSample.Path(((long) replicate << Integer.SIZE) + founder, weight * stride, height, last));
            if (paths.size() > 8L * most()) {
                thin(2 * most());
            }
        }
    }

    public void add(PathSample ended) {
        ended.paths().forEach(path -> add(path.ancestor(), path.weight(), path.height(), path.last()));
    }

    /** Adds a run by what its draws can be made from. */
    public void addDraws(long founder, double weight, double height, double[] source) {
        add(founder, weight, height, new PathPoint(0, 0, source, false, null));
    }

    /** Changes the paths so far. */
    public void revise(UnaryOperator<PathSample> change) {
        paths = new ArrayList<>(change.apply(new PathSample(paths, 0)).paths());
    }

    /** Frees the states of the lineages that have died out. */
    public void prune(List<? extends @Nullable PathPoint> living) {
        if (!stored.isEmpty()) {
            Set<Double> needed = handles(living);
            saved.forEach(needed::addAll);
            stored.stream().filter(handle -> !needed.contains(handle)).forEach(sink.store()::remove);
            stored.retainAll(needed);
        }
    }

    /** Writes its paths, and the points that some living runs have come to. This layout is a file format. */
    public void write(List<? extends @Nullable PathPoint> living, Consumer<double[]> out) {
        out.accept(new double[] {thinnings, most});
        new PathSample(paths, 0).write(out);
        PathPoint.write(living, out);
        protect(living);
    }

    /** Goes on from there, and gives those points. */
    public List<@Nullable PathPoint> read(Supplier<double[]> in) {
        double[] counts = in.get();
        thinnings = (int) counts[0];
        most = (int) counts[1];
        paths = new ArrayList<>(PathSample.read(in).paths());
        List<@Nullable PathPoint> living = PathPoint.read(in);
        protect(living);
        saved.forEach(stored::addAll);
        return living;
    }

    /** Hands over the sample, with each weight multiplied by a factor. */
    public void finish(double factor) {
        thin(most());
        saved.clear();
        prune(List.of());
        sink.accept(replicate, new PathSample(paths, 0).scaled(factor));
    }

    /**
     * The same for runs that were {@linkplain #addDraws added by their draws}.
     *
     * @param drawing gives the draws from what was added
     */
    public void finishByReplay(Draws draws, UnaryOperator<double[]> drawing) {
        thin(most());
        ArraySimulator simulator = keeping().simulator();
        List<PathSample.Path> made = new ArrayList<>();
        for (PathSample.Path path : paths) {
            PathPoint last = keeping().opaque()
                    ? new PathPoint(simulator.steps(), keeping().sign() * path.height(), new double[0], true, null)
                    : along(draws.states(
                                    List.<double[]>of(drawing.apply(path.last().state())), times)[0]);
            made.add(new PathSample.Path(path.ancestor(), path.weight(), path.height(), last));
        }
        sink.accept(
                replicate,
                new PathSample(made, Math.round(made.size() * replayCost(keeping(), draws) * simulator.steps())));
    }

    /** The path through a state for each of its times. */
    public PathPoint along(double[][] states) {
        double[] observables = keeping().simulator().observeAll(List.of(states));
        PathPoint last = point(times[0], observables[0], states[0], true, null);
        for (int k = 1; k < times.length; k++) {
            last = point(times[k], observables[k], states[k], true, last);
        }
        return last;
    }

    private int most() {
        if (most == 0) {
            most = quota.applyAsInt(
                    keeping().paths(sink.store().stateBytes().orElse(keeping().stateBytes())));
        }
        return most;
    }

    private void thin(int count) {
        revise(all -> all.thinned(
                count, keeping().heights(), seed.child(thinnings++).random().nextDouble()));
    }

    private void protect(List<? extends @Nullable PathPoint> living) {
        if (sink.store().outsideHeap()) {
            saved.add(handles(living));
            if (saved.size() > 2) {
                saved.remove();
            }
        }
    }

    private Set<Double> handles(List<? extends @Nullable PathPoint> living) {
        Set<Double> handles = PathPoint.handles(living);
        handles.addAll(PathPoint.handles(new PathSample(paths, 0).ends()));
        return handles;
    }
}
