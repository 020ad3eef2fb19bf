package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Autonomous;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Starts, moves and copies the runs of one replicate, and counts their steps. A run that has ended is moved no more. It is for one thread. */
public final class Propagator {
    /** Pauses no run. */
    public static final Pause NEVER = run -> false;

    /** Progress is reported after this many steps. */
    private static final double REPORTED = 1 << 14;

    /** Before the path counts, a batch takes this share of the horizon at once. */
    private static final double STRIDE = 0.01;

    private final PathRules rules;
    private final ArraySimulator simulator;
    private final Seed seed;
    private final Workers workers;
    private final double limit;
    private final double cap;
    private final Optional<Stepwise.Walk> walk;
    private final List<Run> marching = new ArrayList<>();
    private final List<double[]> inStep = new ArrayList<>();
    private final double[] times = new double[Stepwise.Lockstep.SIZE];
    private final double[] seen = new double[Stepwise.Lockstep.SIZE];
    private long calls;
    private int founders;
    private double steps;
    private long reported;
    private long moves;
    private boolean strayed;
    private boolean refused;

    /** Says whether a run that has just moved, and goes on, is to wait. */
    public interface Pause {
        boolean test(Run run);

        /** Takes those that are to wait out of some runs. */
        default void sift(List<Run> runs) {
            runs.removeIf(this::test);
        }
    }

    /** @param limit the steps after which nothing moves any more */
    public Propagator(PathRules rules, Seed seed, double limit, Workers workers) {
        this(rules, seed, limit, Double.POSITIVE_INFINITY, workers);
    }

    /** @param cap the steps that it never exceeds, though it may pass its limit by one move */
    Propagator(PathRules rules, Seed seed, double limit, double cap, Workers workers) {
        this.cap = cap;
        this.rules = rules;
        this.seed = seed;
        this.limit = limit;
        this.workers = workers;
        simulator = rules.simulator;
        walk = simulator instanceof Stepwise stepwise ? stepwise.walk(seed.child("walk")) : Optional.empty();
    }

    /** New runs, each its own founder. */
    public List<Run> start(int count, boolean traced) {
        List<Run> runs = new ArrayList<>(count);
        while (runs.size() < count) {
            List<double[]> states =
                    simulator.startAll(IntStream.range(0, Math.min(simulator.batch(), count - runs.size()))
                            .mapToObj(nextSeed()::child)
                            .toList());
            double[] observables = simulator.observeAll(states);
            for (int i = 0; i < observables.length; i++) {
                runs.add(rules.begin(states.get(i), observables[i], founders++, traced));
            }
        }
        return runs;
    }

    /**
     * Moves each run until it ends, comes to a time, or is paused.
     *
     * @param pause asked after each move of a run that goes on
     */
    public void move(List<Run> runs, double until, Pause pause) {
        List<Run> going =
                !simulator.stochastic() ? runs.stream().filter(Run::going).toList() : List.of();
        Optional<Stepwise.Lockstep> lockstep = walk.flatMap(Stepwise.Walk::lockstep);
        if (lockstep.isPresent()) {
            march(lockstep.get(), runs, Math.min(until, rules.end), pause);
        } else if (walk.isPresent()) {
            runs.forEach(run -> walk(walk.get(), run, Math.min(until, rules.end), pause));
        } else {
            sweep(
                    runs.stream()
                            .filter(run -> run.going() && run.at < until)
                            .sorted(Comparator.comparingDouble(run -> run.at))
                            .toList(),
                    Math.min(until, rules.end),
                    pause);
        }
        for (Run run : going) {
            if (run.perturbed && !run.going()) {
                inspect(run);
            }
        }
    }

    /** A clone that leaves the attractor of a map can pass any level on its way out, so one that has is followed for a few more steps. */
    private void inspect(Run run) {
        int probe = rules.probeSteps();
        if (run.fate == Run.Fate.HIT && probe > 0) {
            List<double[]> copy = List.<double[]>of(simulator.copy(run.state));
            int from = (int) Math.min(run.at, simulator.steps() - probe);
            simulator.advance(copy, from, from + probe, Seed::of);
            spend(probe);
            run.fate = Double.isFinite(simulator.observeAll(copy)[0]) ? run.fate : Run.Fate.BLEW_UP;
        }
        strayed |= run.fate == Run.Fate.BLEW_UP;
    }

    /** Whether a clone has left the attractor, so that these runs' findings cannot be trusted. */
    boolean strayed() {
        return strayed;
    }

    /** Copies of runs that are going, perturbed if the system needs that. */
    public List<Run> copies(List<Run> parents, Optional<Cloner<double[]>> cloner) {
        List<Run> copies = new ArrayList<>(parents.size());
        for (Run parent : parents) {
            rules.mark(parent);
            Run copy = parent.copy(simulator.copy(parent.state));
            copy.perturbed |= cloner.isPresent();
            copies.add(copy);
        }
        if (cloner.isPresent()) {
            Map<Double, List<Cloner.Brood<double[]>>> broods = new TreeMap<>();
            for (int i = 0; i < copies.size(); i++) {
                Run parent = parents.get(i);
                broods.computeIfAbsent(
                                Math.min(parent.at, simulator.steps()) * simulator.timeStep(),
                                time -> new ArrayList<>())
                        .add(new Cloner.Brood<>(
                                parent.state, parent.unaveraged(), List.<double[]>of(copies.get(i).state)));
            }
            broods.forEach((time, some) -> cloner.get().perturb(time, some, nextSeed()));
        }
        return copies;
    }

    /** Keeps the path of a run, if that has ended. */
    void keep(Run run, double weight) {
        rules.keep(run, weight);
    }

    void release(Run run) {
        simulator.release(run.state);
    }

    /** Counts steps, such as those of a forecast. */
    void spend(double more) {
        steps += more;
        if (steps - (double) reported >= REPORTED) {
            report();
        }
    }

    /** Whether the limit or the cap has stopped the runs. */
    boolean exhausted() {
        return refused || steps > limit;
    }

    /** The steps that the cap still allows. */
    double room() {
        return refused ? 0 : cap - steps;
    }

    /** Whether the cap allows these steps. If it does not, nothing moves any more. */
    boolean affords(double more) {
        refused |= steps + more > cap;
        return !refused;
    }

    /** The steps so far. */
    public long report() {
        long whole = (long) Math.ceil(steps);
        workers.done(whole - reported);
        reported = whole;
        return whole;
    }

    /** The moves so far. A jump process may make many in a step. */
    public long moves() {
        return moves;
    }

    /** Moves one run by any walk. */
    void walk(Stepwise.Walk walker, Run run, double until, Pause pause) {
        while (run.going() && run.at < until && !exhausted() && affords(1)) {
            double furthest = Math.min(until, run.at + Math.floor(room()));
            double at = walker.move(run.state, run.at, run.at < rules.from ? Math.min(furthest, rules.from) : furthest);
            spend(at - run.at);
            moves++;
            rules.see(run, at, walker);
            if (run.going() && pause.test(run)) {
                return;
            }
        }
    }

    /** Whenever a run ends or waits, the next takes its lane. */
    private void march(Stepwise.Lockstep lockstep, List<Run> waiting, double until, Pause pause) {
        int next = 0;
        while (!exhausted()) {
            for (; next < waiting.size() && marching.size() < Stepwise.Lockstep.SIZE; next++) {
                if (waiting.get(next).going() && waiting.get(next).at < until) {
                    marching.add(waiting.get(next));
                }
            }
            if (marching.isEmpty() || !affords(marching.size())) {
                break;
            }
            inStep.clear();
            for (Run run : marching) {
                times[inStep.size()] = run.at;
                inStep.add(run.state);
            }
            lockstep.step(inStep, times, seen);
            spend(inStep.size());
            moves += inStep.size();
            boolean ended = false;
            for (int i = 0; i < inStep.size(); i++) {
                Run run = marching.get(i);
                rules.see(run, run.at + 1, seen[i]);
                ended |= !run.going() || run.at >= until;
            }
            if (ended) {
                marching.removeIf(run -> !run.going());
            }
            pause.sift(marching);
            if (ended) {
                marching.removeIf(run -> run.at >= until);
            }
        }
        marching.clear();
    }

    /** A batch must stand at one time, so each run joins when the others have come to its own. */
    private void sweep(List<Run> waiting, double until, Pause pause) {
        List<Run> active = new ArrayList<>();
        int next = 0;
        while ((next < waiting.size() || !active.isEmpty()) && !exhausted()) {
            double now = (active.isEmpty() ? waiting.get(next) : active.get(0)).at;
            while (next < waiting.size() && (waiting.get(next).at <= now || simulator instanceof Autonomous)) {
                active.add(waiting.get(next++));
            }
            int length = pause.equals(NEVER)
                    ? (int) Math.max(
                            1,
                            Math.min(
                                    Math.min(Math.min(rules.from - rules.window, until), rules.nextKept(now)) - now,
                                    STRIDE * simulator.steps()))
                    : 1;
            if (!affords((double) length * active.size())) {
                return;
            }
            for (int first = 0; first < active.size(); first += simulator.batch()) {
                step(active.subList(first, Math.min(active.size(), first + simulator.batch())), (int) now, length);
            }
            active.removeIf(run -> !run.going() || pause.test(run) || run.at >= until);
        }
    }

    private void step(List<Run> runs, int now, int length) {
        List<double[]> states = new ArrayList<>(runs.size());
        runs.forEach(run -> states.add(run.state));
        simulator.advance(states, now, now + length, nextSeed()::child);
        double[] observables = simulator.observeAll(states);
        spend((double) length * observables.length);
        moves += (long) length * observables.length;
        for (int i = 0; i < observables.length; i++) {
            rules.see(runs.get(i), runs.get(i).at + length, observables[i]);
        }
    }

    private Seed nextSeed() {
        return seed.child(calls++);
    }
}
