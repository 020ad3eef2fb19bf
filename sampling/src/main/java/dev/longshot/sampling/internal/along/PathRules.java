package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** An event's rules, as they apply to a run after each move. Times are in steps, and a height grows towards the event. */
public final class PathRules {
    /** A run without a horizon must end within this many steps. */
    static final double LONGEST = 1e7;

    /** The values of a state that a kept path has. */
    static final int TRACED = 6;

    /** The settled time is cut into this many periods. */
    static final int PERIODS = 8;

    static final int MOST_VARIABLES = 24;

    /** A quadratic map overflows within about this many steps of leaving its basin. */
    private static final int PROBE = 14;

    private static final double ROUNDING = 1e-9;

    /** About this many points of a path are kept. */
    private static final int POINTS = 200;

    public final ArraySimulator simulator;
    public final PathEvent event;
    public final Levels levels;
    public final boolean jumps;
    public final int sign;
    public final double from;
    public final double end;

    /** The steps over which the observable is averaged; 0 for none. The time that counts begins with the first whole window. */
    public final int window;

    /** First passages from this time on give the return time. */
    final double settled;

    /** The levels' heights, in increasing order. */
    public final double[] heights;

    private final Setting key;
    private final boolean seesState;
    private final boolean drifts;
    private final Optional<PathRecorder> recorder;

    /** @param key what is blamed for a run that never ends */
    public PathRules(ArraySimulator simulator, PathEvent event, Levels levels, double settledTime, Setting key) {
        this(simulator, event, levels, Math.ceil(settledTime / simulator.timeStep()), key, Optional.empty());
    }

    private PathRules(
            ArraySimulator simulator,
            PathEvent event,
            Levels levels,
            double settled,
            Setting key,
            Optional<PathRecorder> recorder) {
        this.recorder = recorder;
        this.simulator = simulator;
        this.event = event;
        this.levels = levels;
        this.key = key;
        seesState = !(simulator instanceof OpaqueStates) && simulator.dimension() <= MOST_VARIABLES;
        jumps = simulator instanceof Stepwise stepwise && stepwise.jumps();
        drifts = simulator instanceof Stepwise stepwise && stepwise.drifts();
        sign = event.levels().side().sign();
        end = event.endless() ? LONGEST : simulator.steps();
        window = (int) Math.round(event.window() / simulator.timeStep());
        double start = event.from() / simulator.timeStep() + window;
        from = Math.min(
                end, jumps ? start : mean() ? Math.floor(start * (1 + ROUNDING)) : Math.ceil(start * (1 - ROUNDING)));
        this.settled = settled;
        heights = levels.all().thresholds().stream()
                .mapToDouble(level -> sign * level + 0.0)
                .sorted()
                .toArray();
    }

    /** The same rules, with runs that leave their paths to a recorder. */
    public PathRules recordedBy(Optional<PathRecorder> paths) {
        return paths.isEmpty()
                ? this
                : new PathRules(
                        simulator,
                        event,
                        levels,
                        settled,
                        key,
                        paths.map(own -> event.before().isPresent()
                                ? own.at(own.keeping().growing(end))
                                : own));
    }

    public Optional<PathRecorder> recorder() {
        return recorder;
    }

    /** Keeps the path of a run that has ended, with the probability that it stands for. */
    public void keep(Run run, double weight) {
        if (run.kept != null
                && !run.going()
                && run.fate != Run.Fate.BLEW_UP
                && recorder.orElseThrow().follows(run.founder)) {
            recorder.orElseThrow().add(run.founder, weight, run.height, run.kept);
        }
    }

    /** The first step after one at which runs must stop for their paths. */
    double nextKept(double at) {
        return recorder.isPresent() ? recorder.get().after(at) : Double.POSITIVE_INFINITY;
    }

    public boolean mean() {
        return event.kind() == PathEvent.Kind.MEAN;
    }

    /** Whether a state's own values are few enough to explore along and to learn from. */
    public boolean seesState() {
        return seesState;
    }

    /** The place in {@link #heights} of one of the levels. */
    public int rank(int level) {
        return Arrays.binarySearch(heights, sign * levels.all().thresholds().get(level) + 0.0);
    }

    /** The step at which a period ends. Period 0 is the time before the system has settled. */
    double endOf(int period) {
        return Math.floor(settled + (end - settled) * period / PERIODS);
    }

    /** The period that a time falls in. */
    int period(double at) {
        int period = 0;
        while (period < PERIODS && at > endOf(period)) {
            period++;
        }
        return period;
    }

    /** Its values for a hash. */
    public List<Object> identity() {
        return List.of(event.identity(), levels.all(), settled);
    }

    /** A run at time 0. */
    public Run begin(double[] state, double observable, int founder, boolean traced) {
        Run run = new Run(state, founder);
        if (window > 0) {
            run.window = new double[window];
            Arrays.fill(run.window, observable);
            run.observable = observable;
        }
        see(run, 0, observable);
        recorder.filter(paths -> paths.follows(founder))
                .ifPresent(paths -> RunPaths.begin(paths, run, observable, jumps));
        if (traced) {
            run.trace = point(run);
        }
        return run;
    }

    /** Takes note of a walk's move. A drift may have crossed a level just before a jump took the run back. */
    void see(Run run, double at, Stepwise.Walk walk) {
        if (drifts) {
            double[] own = run.state;
            run.state = walk.beforeJump();
            see(run, at, walk.observe(run.state));
            if (!run.going() || Arrays.equals(own, run.state)) {
                System.arraycopy(run.state, 0, own, 0, own.length);
                run.state = own;
                return;
            }
            run.state = own;
        }
        see(run, at, walk.observe(run.state));
    }

    /** Takes note of a move. */
    public void see(Run run, double at, double value) {
        if (!Double.isFinite(value) && run.perturbed) {
            run.fate = Run.Fate.BLEW_UP;
            return;
        }
        if (!Double.isFinite(value)) {
            throw (simulator instanceof Diagnosed system ? system.fault(run.state) : Optional.<String>empty())
                    .map(BlowUpException::new)
                    .orElseGet(() -> new BlowUpException(value, at * simulator.timeStep()));
        }
        double observable = window > 0 ? averaged(run, at, value) : value;
        double last = run.at;
        double lastValue = run.observable;
        double moved = at - last;
        if (at > from) {
            run.sum += jumps ? (drifts ? (run.observable + observable) / 2 : run.observable) * moved : observable;
        }
        run.at = at;
        run.observable = observable;
        run.present = event.reach().isPresent() ? depth(event.reach().get(), run) : sign * observable;
        double instant = event.reach().isPresent() ? run.present : sign * value;
        run.integral += moved * (jumps ? run.instant : instant);
        run.instant = instant;
        run.fall = event.before().isPresent() ? depth(event.before().get(), run) : -1;
        if (!mean() && at >= from) {
            rise(run, run.present);
            run.fate = run.reached == heights.length ? Run.Fate.HIT : run.fall >= 0 ? Run.Fate.FELL : Run.Fate.GOING;
        }
        if (at >= end && run.going()) {
            expire(run);
        }
        if (run.kept != null) {
            if (jumps) {
                RunPaths.between(recorder.orElseThrow(), run, last, lastValue, drifts);
            }
            RunPaths.moved(recorder.orElseThrow(), run, value);
        }
        if (run.trace != null
                && (!run.going() || at - run.trace.at() >= (event.before().isPresent() ? 2 * at : end) / POINTS)) {
            run.trace = point(run);
        }
    }

    /** Keeps the point at which a run stands, if its path is kept. */
    void mark(Run run) {
        if (run.trace != null && run.trace.at() < run.at) {
            run.trace = point(run);
        }
    }

    double time(Run run) {
        return run.at * simulator.timeStep();
    }

    /** The mean over the window that ends now. Where several steps were taken at once, before the path counts, each has the last one's value. */
    private double averaged(Run run, double at, double value) {
        double mean = run.observable;
        for (long step = (long) run.at; step < at; step++) {
            int oldest = (int) (step % window);
            mean += (value - run.window[oldest]) / window;
            run.window[oldest] = value;
        }
        return mean;
    }

    private double depth(PathEvent.Region region, Run run) {
        return region.depth().value(time(run), run.observable, run.state);
    }

    private void rise(Run run, double height) {
        run.height = height > run.height ? height : run.height;
        while (run.reached < heights.length && height >= heights[run.reached]) {
            run.arrival = new Run.Arrival(run.reached, run.at, height - heights[run.reached], run.arrival);
            run.reached++;
        }
    }

    private void expire(Run run) {
        if (event.endless()) {
            throw key.error("some runs never end: one had reached neither the event nor this by time "
                    + Numbers.brief(time(run)) + ", after " + Numbers.count((long) LONGEST)
                    + " steps; give a region that every run enters sooner or later, or give system.horizon");
        }
        if (mean()) {
            rise(run, sign * run.sum / (end - from));
        }
        run.fate = run.reached == heights.length ? Run.Fate.HIT : Run.Fate.EXPIRED;
    }

    private Run.Trace point(Run run) {
        int kept = simulator instanceof OpaqueStates ? 0 : Math.min(TRACED, run.state.length);
        double[] values = new double[1 + kept];
        values[0] = run.observable;
        System.arraycopy(run.state, 0, values, 1, kept);
        return new Run.Trace(run.at, values, run.trace);
    }

    /** The steps for which a clone that has made a first passage is followed further. Only a small state is likely to be a map's. */
    public int probeSteps() {
        return mean() || from >= end || simulator.stochastic() || !seesState ? 0 : Math.min(PROBE, simulator.steps());
    }
}
