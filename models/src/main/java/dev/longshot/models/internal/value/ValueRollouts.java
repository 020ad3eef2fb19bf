package dev.longshot.models.internal.value;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Stepper;
import dev.longshot.sampling.internal.population.Branching;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * Runs of the splitter that note what a value is learned from: each candidate's features, and which candidates were picked.
 *
 * @param steps those of the selections
 */
record ValueRollouts(
        ForecastFeatures forecastFeatures,
        StateFeatures features,
        Cloner<double[]> cloner,
        int[] steps,
        Branching branching) {
    /** A score of the rows of each selection. */
    interface Scores {
        double[] of(int selection, List<double[]> rows);
    }

    /**
     * One selection. The candidates of the next one are the tries of each pick in turn.
     *
     * @param weights the probability that each candidate stands for
     * @param states copies of the candidates, if they were asked for
     */
    record Stop(List<double[]> rows, double[] weights, int[] picks, List<double[]> states) {
        private void write(Packet packet) {
            double[] indices = Arrays.stream(picks).asDoubleStream().toArray();
            packet.addAll(rows, Packet::add).add(weights).add(indices).addAll(states, Packet::add);
        }

        private static Stop read(Packet packet) {
            List<double[]> rows = packet.nextAll(Packet::next);
            double[] weights = packet.next();
            int[] picks =
                    Arrays.stream(packet.next()).mapToInt(pick -> (int) pick).toArray();
            return new Stop(rows, weights, picks, packet.nextAll(Packet::next));
        }
    }

    /**
     * One run, to the horizon.
     *
     * @param stops the last selections, or all
     * @param weights the probability that each final particle stands for
     * @param furthest a few final states, whose observables lie furthest out
     */
    record Episode(List<Stop> stops, double[] finals, double[] weights, List<double[]> furthest, double cost) {
        private static final Packing<Episode> PACKING = new Packing<>(
                (packet, episode) -> packet.addAll(episode.stops, (into, stop) -> stop.write(into))
                        .add(episode.finals)
                        .add(episode.weights)
                        .addAll(episode.furthest, Packet::add)
                        .add(episode.cost),
                packet -> new Episode(
                        packet.nextAll(Stop::read),
                        packet.next(),
                        packet.next(),
                        packet.nextAll(Packet::next),
                        packet.next()[0]),
                episode -> Math.round(episode.cost));

        /** The solver steps that they took. */
        static long steps(List<Episode> episodes) {
            return Math.round(episodes.stream().mapToDouble(Episode::cost).sum());
        }
    }

    /**
     * Where a run begins.
     *
     * @param states which it takes over
     * @param selection the first that they meet
     */
    record Start(List<double[]> states, int step, int selection) {}

    /** What a run keeps: the states of its stops or not, and how many of the furthest on which side. */
    record Keeping(boolean candidates, int furthest, int sign) {}

    /** The solver steps of a whole run, for each initial particle. */
    double cost() {
        int many = 1_000_000;
        double cost = 0;
        for (int k = 0; k <= steps.length; k++) {
            int to = k < steps.length ? steps[k] : forecastFeatures.simulator().steps();
            int from = k == 0 ? 0 : steps[k - 1];
            double forecasts = k < steps.length ? branching.tries() * forecastFeatures.cost(to) : 0;
            cost += branching.size(many, k, steps.length) * (to - from + forecasts);
        }
        return cost / many;
    }

    /** A run that the ledger keeps, so that it is made only once. */
    Episode once(Supplier<Start> start, Scores scores, Keeping keeping, Seed seed, Workers workers) {
        return workers.ledger().once(seed, Episode.PACKING, () -> run(start.get(), scores, keeping, seed, workers));
    }

    Episode run(Start start, Scores scores, Keeping keeping, Seed seed, Workers workers) {
        Stepper stepper = new Stepper(forecastFeatures.simulator(), workers);
        List<double[]> states = start.states();
        int particles = states.size();
        double[] weights =
                DoubleStream.generate(() -> 1.0 / particles).limit(particles).toArray();
        List<Stop> stops = new ArrayList<>();
        int now = start.step();
        int tries = branching.tries();
        double cost = 0;
        for (int k = start.selection(); k < steps.length; k++) {
            Seed stream = seed.child(k);
            cost += states.size() * (steps[k] - now + tries * forecastFeatures.cost(steps[k]));
            double[] observables = advance(stepper, states, now, steps[k], stream);
            now = steps[k];
            List<double[]> candidates = tries == 1 ? states : clones(states, observables, tries, now, stream);
            List<double[]> rows = forecastFeatures.rows(features, now, candidates, stream.child("outlook"));
            workers.done(Math.round(rows.size() * forecastFeatures.cost(now)));
            double[] shares = new double[candidates.size()];
            for (int i = 0; i < shares.length; i++) {
                shares[i] = weights[i / tries] / tries;
            }
            double[] favours =
                    Arrays.stream(scores.of(k, rows)).map(StrictMath::exp).toArray();
            WeightedSample favoured =
                    new WeightedSample(candidates.toArray(double[][]::new), MathArrays.ebeMultiply(shares, favours));
            int[] offspring = favoured.offspring(
                    branching.size(particles, k + 1 - start.selection(), steps.length),
                    stream.child("resample").random());
            int[] picks = IntStream.range(0, offspring.length)
                    .flatMap(i -> IntStream.generate(() -> i).limit(offspring[i]))
                    .toArray();
            double each = favoured.mass(i -> 1) / picks.length;
            weights = Arrays.stream(picks).mapToDouble(i -> each / favours[i]).toArray();
            states = Arrays.stream(picks)
                    .mapToObj(i -> candidates.get(i).clone())
                    .toList();
            if (tries == 1) {
                double[] picked =
                        Arrays.stream(picks).mapToDouble(i -> observables[i]).toArray();
                states = clones(states, picked, 1, now, stream);
            }
            stops.add(new Stop(rows, shares, picks, keeping.candidates() ? candidates : List.of()));
        }
        int end = forecastFeatures.simulator().steps();
        double[] finals = advance(stepper, states, now, end, seed);
        List<double[]> furthest = IntStream.range(0, finals.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -keeping.sign() * finals[i]))
                .limit(keeping.furthest())
                .map(states::get)
                .toList();
        return new Episode(stops, finals, weights, furthest, cost + (double) finals.length * (end - now));
    }

    /** Perturbed copies of each state in turn. */
    List<double[]> clones(List<double[]> parents, double[] observables, int copies, int step, Seed seed) {
        List<Cloner.Brood<double[]>> broods = IntStream.range(0, observables.length)
                .mapToObj(i -> new Cloner.Brood<>(
                        parents.get(i),
                        observables[i],
                        Stream.generate(parents.get(i)::clone).limit(copies).toList()))
                .toList();
        cloner.perturb(step * forecastFeatures.simulator().timeStep(), broods, seed.child("clone"));
        return broods.stream().flatMap(brood -> brood.clones().stream()).toList();
    }

    private static double[] advance(Stepper stepper, List<double[]> states, int from, int to, Seed seed) {
        double[] observables = stepper.advance(states, from, to, seed.child("noise"));
        if (!Arrays.stream(observables).allMatch(Double::isFinite)) {
            throw new BlowUpException("the observable was not finite by time "
                    + Numbers.brief(to * stepper.simulator().timeStep())
                    + " while the score was learned; make the time step or estimator.cloning.noise smaller");
        }
        return observables;
    }
}
