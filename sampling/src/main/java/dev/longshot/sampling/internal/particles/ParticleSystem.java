package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.Passages;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.along.RunPaths;
import dev.longshot.sampling.internal.math.Parts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The loop of one population: move, tally, weigh, split and drop. Copies stand beside their parents, and offspring are dealt out in that
 * order, so that each family keeps its weight as nearly as whole particles allow. It never takes more steps than it is allowed.
 *
 * <p>Where runs end early, a population dies out. Further ones then follow with what has been learned, until the steps are spent.
 */
final class ParticleSystem {
    /** The first particles are dealt into this many groups, whose spread gives the error. */
    static final int GROUPS = 64;

    /** The even groups' clones are this many times the size, and the odd ones' are smaller by as much. */
    private static final double CONTRAST = 1.4;

    /** Where runs end early, no population begins with more particles than this. */
    private static final int LARGEST_WAVE = 20_000;

    /** About this many particles keep their paths. */
    private static final int MOST_TRACED = 4_000;

    /** Where runs end early, a population keeps steps in hand for this many more selections, so that it is thinned and not cut off. */
    private static final double RESERVE = 12;

    private final PathRules rules;
    private final Tuning tuning;
    private final Importance importance;
    private final double allowance;
    private final Seed seed;
    private final Workers workers;
    private final Batches batches;
    private final Moves moves;

    private List<Passages> groups;

    /** The step that the particles have come to, and the stops and the steps so far. */
    private double at;

    private int stops;
    private long steps;
    private int founders;

    /** The weighted steps of all the particles, and the share of them that their clones' noise made blow up. */
    private double length;

    private double lost;

    /** How often that has halved the clones' size. */
    private int halvings;

    /** The emulator's steps, and the time that the tries took. */
    private long emulated;

    private double emulatorSeconds;

    private long clones;
    private int selections;

    private final Leaps leaps = new Leaps();

    /** Whether the steps ran out while particles were still going. */
    private boolean cut;

    private List<Particle> particles = List.of();

    /**
     * What it found.
     *
     * @param groups each as if it were a replicate
     * @param length that of a plain run, in steps
     * @param lost the share of the population that its clones' noise made blow up, summed over the selections
     */
    record Found(
            List<Passages> groups,
            long founders,
            double length,
            double lost,
            long clones,
            int selections,
            Leaps leaps,
            long emulated,
            double emulatorSeconds) {}

    /** @param allowance in steps */
    ParticleSystem(Batches batches, Tuning tuning, double allowance, Seed seed) {
        this.batches = batches;
        rules = batches.rules();
        this.tuning = tuning;
        this.allowance = allowance;
        this.seed = seed;
        workers = batches.workers();
        importance = tuning.importance().get();
        moves = new Moves(batches, tuning.timetable(), seed);

        groups = Collections.nCopies(GROUPS, nothing(0, false));
    }

    Found run() {
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        checkpoints.latest().ifPresent(this::restore);
        while (!particles.isEmpty() || start()) {
            Seed now = seed.child(++stops);
            if ((tuning.timetable().selects(at)
                            && tuning.steering().map(how -> how.selects(at)).orElse(true))
                    || endsEarly()) {
                select(now.child("selection"));
            }
            move(now);
            rules.recorder()
                    .filter(paths -> paths.keeping().spills())
                    .ifPresent(paths -> paths.prune(RunPaths.of(Particle.runs(particles))));
            checkpoints.offer(this::saved);
        }
        checkpoints.finish();

        return new Found(
                IntStream.range(0, GROUPS)
                        .mapToObj(group -> nothing(group == 0 ? steps : 0, cut)
                                .plus((double) GROUPS / founders, groups.get(group), 1))
                        .toList(),
                founders,
                length / founders,
                lost,
                clones,
                selections,
                leaps,
                emulated,
                emulatorSeconds);
    }

    private boolean endsEarly() {
        return rules.event.before().isPresent();
    }

    /** Starts a population, if there is room for one. Each first particle has the weight 1. */
    private boolean start() {
        double left = allowance - (double) steps;
        int before = founders;
        int count;
        if (!endsEarly()) {
            count = before > 0 ? 0 : (int) Math.max(1, left / tuning.timetable().stepsEach(0, rules.end));
        } else if (before == 0) {
            count = (int) Math.max(GROUPS, Math.min(LARGEST_WAVE, allowance / 200 / tuning.length()));
        } else {
            double affordable = left * before / (double) steps;
            count = left < allowance / 10 || cut
                    ? 0
                    : (int) Math.min(Math.min(LARGEST_WAVE, 10.0 * before), 0.7 * affordable);
        }

        if (count == 0) {
            return false;
        }
        at = 0;
        particles = batches
                .start(
                        count,
                        index -> index % GROUPS * (double) count < GROUPS * MOST_TRACED,
                        seed.child("wave").child(before))
                .stream()
                .map(run -> {
                    run.founder += before;
                    return new Particle(run, new double[tuning.timetable().remembered()]);
                })
                .toList();
        // Without noise, a control run's state would only repeat that run.
        if (batches.starts().isPresent() && tuning.kicks().size() > 0) {
            for (int first = 0; first < count; first += GROUPS) {
                List<Run> some = particles.subList(first, Math.min(count, first + GROUPS)).stream()
                        .map(particle -> particle.run)
                        .toList();
                List<Run> moved = clones(some, 1 / CONTRAST, seed.child("moved").child(before + first));
                IntStream.range(0, some.size()).forEach(i -> some.get(i).state = moved.get(i).state);
                some.forEach(run -> run.perturbed = true);
            }
        }
        founders += count;
        settle(seed.child("starts").child(before));
        return true;
    }

    private void select(Seed now) {
        if (particles.isEmpty()) {
            return;
        }
        Timetable timetable = tuning.timetable();
        double left = allowance - (double) steps;
        double size = endsEarly()
                ? left / Math.min(rules.end - at, RESERVE * timetable.interval() + rules.probeSteps())
                : left
                        / (timetable.stepsEach(at, rules.end) + rules.probeSteps())
                        * tuning.steering()
                                .map(how -> how.surplus(at, timetable))
                                .orElse(1.0);
        if (size < 1) {
            cut = true;
            particles.forEach(particle -> rules.simulator.release(particle.run.state));
            particles = List.of();
            return;
        }
        Optional<Tries> tries = tuning.steering().map(how -> tries(how, now));
        long begun = System.nanoTime();
        Cohort candidates = new Cohort(tries.map(Tries::forecast).orElse(particles), workers);
        emulatorSeconds += tries.isPresent() ? (double) (System.nanoTime() - begun) / 1e9 : 0;
        double[] logWeights = candidates.logWeights();
        Importance.Logs favour = importance.of(candidates);
        Importance.Logs logs = tries.filter(kicks -> kicks.count() > 1).isPresent() ? favour.unsplit() : favour;
        leaps.add(logWeights, logs.keeping());
        double[] expected = Offspring.expected(
                logWeights,
                logs,
                Math.floor(endsEarly() ? Math.min(size, 5.0 * LARGEST_WAVE) : size),
                endsEarly() ? 0 : Double.NEGATIVE_INFINITY);
        int[] counts = new int[expected.length];
        double owed = now.random().nextDouble();
        for (int i = 0; i < counts.length; i++) {
            owed += expected[i];
            counts[i] = (int) owed;
            owed -= counts[i];
        }
        selections += Arrays.stream(expected).allMatch(count -> count == 1) ? 0 : 1;
        keep(counts, expected, tries, now);
    }

    private Tries tries(Steering how, Seed now) {
        List<Particle> shared = how.shared(at, particles);
        Optional<Cloner<double[]>> learned = how.learnedKicks(at);
        return new Tries(
                shared,
                (int) ((long) how.tries(at, particles.size()) * particles.size() / shared.size()),
                DoubleStream.of(CONTRAST, 1 / CONTRAST)
                        .mapToObj(contrast -> learned.or(() -> cloner(contrast, how.size(at))))
                        .toList(),
                how.outlook(),
                now.child("tries"),
                workers);
    }

    /** Gives each particle or try its count of offspring. */
    private void keep(int[] counts, double[] expected, Optional<Tries> tries, Seed now) {
        List<Particle> candidates = particles;
        int[] kept =
                IntStream.range(0, counts.length).filter(i -> counts[i] > 0).toArray();
        if (tries.isPresent()) {
            emulated += tries.get().steps();
            clones +=
                    Arrays.stream(kept).filter(i -> i % tries.get().count() > 0).count();
            particles = tries.get().chosen(kept);
        } else {
            // Dropped first, so that no more states are held than the population has.
            IntStream.range(0, counts.length)
                    .filter(i -> counts[i] == 0)
                    .forEach(i -> rules.simulator.release(candidates.get(i).run.state));
            particles = Arrays.stream(kept).mapToObj(candidates::get).toList();
        }
        List<Particle> survivors = particles;
        new Parts(kept.length, workers::forEach)
                .forEach((from, to) -> IntStream.range(from, to)
                        .filter(i -> expected[kept[i]] != 1)
                        .forEach(i -> survivors.get(i).run.logWeight -= FastMath.log(expected[kept[i]])));
        particles = offspring(Arrays.stream(kept).map(i -> counts[i] - 1).toArray(), now);
    }

    /** The particles, each followed by some clones of it. */
    private List<Particle> offspring(int[] copies, Seed now) {
        List<Particle> kept = particles;
        List<Iterator<Run>> halves = workers.map(
                2,
                half -> clones(
                                IntStream.range(0, copies.length)
                                        .filter(i -> copies[i] > 0 && kept.get(i).run.founder % 2 == half)
                                        .mapToObj(i -> Collections.nCopies(copies[i], kept.get(i).run))
                                        .flatMap(List::stream)
                                        .toList(),
                                half == 0 ? CONTRAST : 1 / CONTRAST,
                                now.child(half))
                        .iterator());
        List<Particle> next =
                new ArrayList<>(copies.length + Arrays.stream(copies).sum());
        for (int i = 0; i < copies.length; i++) {
            Particle parent = kept.get(i);
            next.add(parent);
            for (int copy = 0; copy < copies[i]; copy++) {
                next.add(new Particle(halves.get(parent.run.founder % 2).next(), parent.integrals.clone()));
            }
        }
        clones += next.size() - kept.size();
        return next;
    }

    /** A few at a time, since a cloner holds further states while it works. */
    private List<Run> clones(List<Run> parents, double multiple, Seed now) {
        List<Run> made = new ArrayList<>();
        int each = Math.max(4, (1 << 22) / rules.simulator.dimension());
        Propagator propagator = new Propagator(rules, now, 0, workers);
        for (int first = 0; first < parents.size(); first += each) {
            made.addAll(propagator.copies(
                    parents.subList(first, Math.min(parents.size(), first + each)), cloner(multiple, 1)));
        }
        return made;
    }

    /** @param contrast the multiple of the size that this half of the population gets, if the halves differ */
    private Optional<Cloner<double[]>> cloner(double contrast, double multiple) {
        return tuning.kicks()
                .cloner(
                        rules.simulator,
                        Particle.runs(particles),
                        multiple * Math.scalb(tuning.contrasted() ? contrast : 1, -halvings));
    }

    private void move(Seed now) {
        double from = at;
        double until = moves.after(from);
        steps += moves.move(particles, from, until, now);
        for (double more : new Cohort(particles, workers)
                .values(particle -> FastMath.exp(particle.run.logWeight) * (particle.run.at - from))) {
            length += more;
        }
        at = until;
        settle(now.child("tally"));
    }

    /** Tallies the levels that were reached, and lets the runs go that have ended. */
    private void settle(Seed now) {
        Map<Integer, Passages.Tally> tallies = new TreeMap<>();
        List<Particle> going = new ArrayList<>(particles.size());
        int strays = 0;
        double[] eventful = new Cohort(particles, workers)
                .values(particle ->
                        astray(particle.run) || particle.run.reached > particle.run.tallied || !particle.run.going()
                                ? 1
                                : 0);
        for (int i = 0; i < eventful.length; i++) {
            Particle particle = particles.get(i);
            if (eventful[i] == 0) {
                going.add(particle);
                continue;
            }
            Run run = particle.run;
            boolean astray = astray(run);
            strays += astray ? 1 : 0;
            if (!astray && run.reached > run.tallied) {
                tallies.computeIfAbsent(run.founder % GROUPS, group -> new Passages.Tally(rules, now.child(group), 1))
                        .add(run, StrictMath.exp(run.logWeight));
            }
            if (run.going() && !astray) {
                going.add(particle);
            } else {
                rules.keep(run, astray ? 0 : StrictMath.exp(run.logWeight));
                rules.simulator.release(run.state);
            }
        }
        UniformRandomProvider random = now.random();
        groups = new ArrayList<>(groups);
        tallies.forEach((group, tally) ->
                groups.set(group, groups.get(group).plus(1, tally.finish(0, false), random.nextDouble())));
        // Clones that leave the attractor were too large.
        if (strays > 0) {
            lost += (double) strays / particles.size();
            halvings += halvings < 4 ? 1 : 0;
        }
        particles = going;
    }

    private boolean astray(Run run) {
        return run.fate == Run.Fate.BLEW_UP
                || (run.perturbed && !tuning.plausible().test(run.instant));
    }

    private Passages nothing(long steps, boolean cut) {
        return new Passages.Tally(rules, seed, 1).finish(steps, cut);
    }

    /** This layout is a file format. */
    private Checkpoints.Saved saved() {
        List<Run> runs = Particle.runs(particles);
        Packet packet = new Packet()
                .add(
                        at,
                        stops,
                        (double) steps,
                        founders,
                        length,
                        lost,
                        halvings,
                        (double) clones,
                        selections,
                        cut ? 1 : 0,
                        (double) emulated,
                        emulatorSeconds)
                .add(importance.memory().clone())
                .add(leaps.memory().clone())
                .addAll(groups, Passages.PACKING.write());
        Run.write(packet, runs);
        particles.forEach(particle -> packet.add(particle.integrals));
        RunPaths.write(rules, runs, packet);
        return new Checkpoints.Saved(
                steps, packet, runs.stream().map(run -> run.state).toList());
    }

    private void restore(Checkpoints.Saved saved) {
        Packet packet = saved.values();
        double[] totals = packet.next();
        at = totals[0];
        stops = (int) totals[1];
        steps = (long) totals[2];
        founders = (int) totals[3];
        length = totals[4];
        lost = totals[5];
        halvings = (int) totals[6];
        clones = (long) totals[7];
        selections = (int) totals[8];
        cut = totals[9] != 0;
        emulated = (long) totals[10];
        emulatorSeconds = totals[11];
        System.arraycopy(packet.next(), 0, importance.memory(), 0, importance.memory().length);
        System.arraycopy(packet.next(), 0, leaps.memory(), 0, leaps.memory().length);
        groups = packet.nextAll(Passages.PACKING.read());
        particles = Run.read(packet, saved.states()).stream()
                .map(run -> new Particle(run, packet.next()))
                .toList();
        RunPaths.read(rules, Particle.runs(particles), packet);
    }
}
