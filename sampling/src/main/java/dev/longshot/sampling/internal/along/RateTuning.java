package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.rates.Channels;
import dev.longshot.sampling.internal.rates.Exposures;
import dev.longshot.sampling.internal.rates.Projection;
import dev.longshot.sampling.internal.rates.RateTilt;
import dev.longshot.sampling.internal.rates.TiltFit;
import dev.longshot.sampling.internal.rates.TiltedWalk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Tilts the rates of a jump process: by a {@link Projection} where there is one, and otherwise by the multilevel cross-entropy method. Each round fits a tilt to the runs that reach a level, which is about
 * 50 times as rare as the last. It goes by the levels' probabilities and not by the counts of runs, so a gradual route is followed for as
 * long as it matters, although a forced shock reaches the event at once. It is for one thread.
 */
final class RateTuning {
    private static final double RARER = 50;

    /** The rounds at the event itself. */
    private static final int LAST_ROUNDS = 6;

    private static final int MOST_ROUNDS = 40;

    /** A round takes this share of what is left, within these numbers of runs. */
    private static final double SHARE = 0.09;

    private static final int FEWEST_RUNS = 60;
    private static final int MOST_RUNS = 6_000;
    private static final int FIRST_RUNS = 8;

    /** A level needs this many runs beyond it, unless no height lies between. */
    private static final int FEWEST_BEYOND = 12;

    /** The runs of a level that are made again for their exposures, and the moves of all those. */
    private static final int MOST_FITTED = 2_000;

    private static final double MOST_MOVES = 3e5;

    /** With this many runs at the event for each kind of jump, the bursts have shown every route. A single kind needs a tenth. */
    private static final int THOROUGH = 400;

    /** The bursts of a run. */
    private static final double BURSTS = 0.5;

    /**
     * A run, which its seed gives again.
     *
     * @param route for a passage, the kind of the jump that took it highest
     */
    private record Sample(Seed seed, double height, double weight, int route) {}

    private final PathRules rules;
    private final Propagator propagator;
    private final Seed seed;

    /** @param allowance in steps */
    RateTuning(PathRules rules, double allowance, Seed seed, Workers workers) {
        this.rules = rules;
        this.seed = seed;
        propagator = new Propagator(rules, seed, allowance, allowance, workers);
    }

    Stage.Done<RateTilt> run() {
        propagator.move(propagator.start(FIRST_RUNS, false), rules.end, Propagator.NEVER);
        RateTilt none = new RateTilt(List.of(), null, Math.max(1, (double) propagator.moves() / FIRST_RUNS), false);
        TiltedWalk.Law law = RateSampling.law(rules, none, 0);
        Optional<Projection> solved = rules.mean()
                ? Optional.empty()
                : Projection.of(law.channels(), law.covariates(), new Passage(rules), (int) (propagator.room() / 2));
        solved.ifPresent(found -> propagator.spend(found.states().length));
        RateTilt tilt = solved.map(found -> counted(new RateTilt(List.of(), found, none.moves(), found.complete())))
                .orElseGet(() -> crossEntropy(none));
        boolean thorough = tilt.thorough() && law.covariates().followsTime();
        return new Stage.Done<>(
                new RateTilt(tilt.splits(), tilt.projection(), tilt.moves(), thorough), propagator.report());
    }

    /** With the moves of its own runs, which may be far longer than plain ones. */
    private RateTilt counted(RateTilt tilt) {
        long before = propagator.moves();
        int runs =
                sample(RateSampling.law(rules, tilt, 0), 0, seed.child("moves")).size();
        return new RateTilt(
                tilt.splits(),
                tilt.projection(),
                Math.max(1, (double) (propagator.moves() - before) / runs),
                tilt.thorough());
    }

    private record Passage(PathRules rules) implements Projection.Target {
        @Override
        public double[] heights() {
            return rules.heights;
        }

        @Override
        public double height(double[] state) {
            return at(state).present;
        }

        @Override
        public boolean falls(double[] state) {
            return at(state).fall >= 0;
        }

        @Override
        public double from() {
            return rules.from;
        }

        private Run at(double[] state) {
            Run run = new Run(state, 0);
            // A state that no run may ever meet is no fault of the model.
            run.perturbed = true;
            run.present = Double.NEGATIVE_INFINITY;
            rules.see(run, 0, rules.simulator.observe(state));
            return run;
        }
    }

    private RateTilt crossEntropy(RateTilt first) {
        RateTilt tilt = first;
        int kinds = ((JumpProcess) rules.simulator).kinds().size();
        int atEvent = 0;
        double top = rules.heights[rules.heights.length - 1];
        double level = Double.NEGATIVE_INFINITY;
        Exposures sample = new Exposures(new Channels((JumpProcess) rules.simulator));
        for (int round = 0, last = 0; round < MOST_ROUNDS && last < LAST_ROUNDS; round++) {
            TiltedWalk.Law law = RateSampling.law(rules, tilt, BURSTS);
            long before = propagator.moves();
            List<Sample> samples = sample(law, level < top ? SHARE : 0.5 / (LAST_ROUNDS - last), seed.child(round));
            double moves = Math.max(1, (double) (propagator.moves() - before) / samples.size());
            level = Math.min(top, nextLevel(samples, level));
            last += level == top ? 1 : 0;
            // The rounds at the event itself are pooled.
            sample = last > 1 ? sample : new Exposures(law.channels());
            double reached = level;
            for (double aim : DoubleStream.concat(
                            Arrays.stream(rules.heights).filter(height -> height < reached), DoubleStream.of(level))
                    .toArray()) {
                add(sample, law, samples, aim);
            }
            if (propagator.exhausted()) {
                break;
            }
            atEvent += level == top ? samples.size() : 0;
            tilt = new RateTilt(
                    TiltFit.of(law.channels(), sample), null, moves, atEvent >= THOROUGH * (kinds == 1 ? 0.1 : kinds));
        }
        return tilt;
    }

    /** Runs, from the highest to the lowest. */
    private List<Sample> sample(TiltedWalk.Law law, double share, Seed stream) {
        double floor = (1 - share) * propagator.room();
        List<Sample> samples = new ArrayList<>();
        do {
            Seed own = stream.child(samples.size());
            TiltedWalk walk = new TiltedWalk(law, Optional.empty(), own.random());
            Run run = RateSampling.begin(rules, walk, 0, false);
            Sample[] highest = {new Sample(own, run.height, walk.weight(), -1)};
            Propagator.Pause noted = moved -> {
                if (moved.height > highest[0].height) {
                    highest[0] = new Sample(
                            own,
                            moved.height,
                            walk.weight(),
                            moved.at > rules.from && !rules.mean() ? walk.lastKind() : -1);
                }
                return false;
            };
            propagator.walk(walk, run, rules.end, noted);
            noted.test(run);
            samples.add(highest[0]);
        } while (!propagator.exhausted()
                && samples.size() < MOST_RUNS
                && (samples.size() < FEWEST_RUNS || propagator.room() > floor));
        samples.sort(Comparator.comparingDouble(one -> -one.height));
        return samples;
    }

    private static double nextLevel(List<Sample> samples, double level) {
        double wanted = Moments.sum(samples, one -> one.height >= level ? one.weight : 0) / RARER;
        double next = level;
        double mass = 0;
        for (int i = 0;
                i < samples.size() && samples.get(i).height > level && (mass < wanted || i < FEWEST_BEYOND);
                i++) {
            next = samples.get(i).height;
            mass += samples.get(i).weight;
        }
        return next;
    }

    /**
     * Adds the runs that reach a height, each until it does. A route that is seldom drawn seems less likely than it is, and would then be drawn
     * still less; so each counts by the cube root of its probability.
     */
    private void add(Exposures sample, TiltedWalk.Law law, List<Sample> samples, double aim) {
        Collection<List<Sample>> routes = samples.stream()
                .filter(one -> one.height >= aim && one.weight > 0)
                .collect(Collectors.groupingBy(Sample::route, TreeMap::new, Collectors.toList()))
                .values();
        List<Exposures> sums = new ArrayList<>();
        double[] counts = Vectors.of(routes, route -> {
            sums.add(new Exposures(law.channels()));
            return addRoute(sums.get(sums.size() - 1), law, route, aim, routes.size());
        });
        double[] shares = Vectors.of(routes, route -> StrictMath.cbrt(Moments.sum(route, Sample::weight)));
        double scale = Arrays.stream(counts).sum() / Arrays.stream(shares).sum();
        IntStream.range(0, shares.length)
                .filter(k -> counts[k] > 0)
                .forEach(k -> sample.add(sums.get(k), scale * shares[k]));
    }

    /** Light runs are thinned out. Their weights add up to 1, and this gives their effective number. */
    private double addRoute(Exposures sum, TiltedWalk.Law law, List<Sample> beyond, double aim, int routes) {
        double[] shares = Moments.clipped(Vectors.of(beyond, Sample::weight));
        double most = Math.max(
                FEWEST_RUNS, Math.min(MOST_FITTED, MOST_MOVES / law.tilt().moves()) / routes);
        List<Exposures> runs = new ArrayList<>();
        DoubleStream.Builder weights = DoubleStream.builder();
        for (int i = 0; i < shares.length; i++) {
            double chance = Math.min(1, most * shares[i]);
            if (beyond.get(i).seed.child("thinning").random().nextDouble() < chance) {
                Exposures exposures = new Exposures(law.channels());
                TiltedWalk walk = new TiltedWalk(
                        law, Optional.of(exposures), beyond.get(i).seed.random());
                Run run = RateSampling.begin(rules, walk, 0, false);
                if (run.height < aim) {
                    propagator.walk(walk, run, rules.end, own -> own.height >= aim);
                }
                weights.add(walk.weight() / chance);
                runs.add(exposures);
            }
        }
        double[] clipped = Moments.clipped(weights.build().toArray());
        IntStream.range(0, clipped.length).forEach(i -> sum.add(runs.get(i), clipped[i]));
        return Moments.effectiveCount(clipped);
    }
}
