package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The particles of one replicate, with what is needed to undo the favour that selection has shown them. */
final class Population<S> implements AutoCloseable {
    private final Solver<S> solver;
    private final Seed seed;
    private final int founders;
    private List<S> states;
    private double[] observables;
    /** The score that each particle's ancestor had when it was last selected. */
    private double[] inherited;
    /** The logarithm of the product of the mean weights so far. */
    private double logNormaliser;

    private int step;
    private long stepsTaken;

    Population(Solver<S> solver, int particles, Seed seed) {
        this.solver = solver;
        this.seed = seed;
        founders = particles;
        states = solver.start(particles, seed);
        observables = new double[particles];
        inherited = new double[particles];
    }

    double time() {
        return step * solver.simulator().timeStep();
    }

    long stepsTaken() {
        return stepsTaken;
    }

    void advanceTo(int target) {
        observables = solver.advance(states, step, target, seed);
        stepsTaken += (long) states.size() * (target - step);
        step = target;
    }

    double[] score(Score<? super S> score) {
        double[] scores = score.evaluate(time(), states, observables, stream("score"));
        for (int i = 0; i < states.size(); i++) {
            if (!Double.isFinite(scores[i])) {
                throw new IllegalStateException("the score of particle " + i + " at time " + time() + " is " + scores[i]
                        + ", where the observable is " + observables[i]);
            }
        }
        return scores;
    }

    LogWeights weigh(double[] scores) {
        double[] gains = new double[states.size()];
        Arrays.setAll(gains, i -> scores[i] - inherited[i]);
        return new LogWeights(gains);
    }

    /** The stream for one use at the present step. */
    Seed stream(String use) {
        return seed.child(use).child(step);
    }

    /**
     * Replaces each particle by its offspring, as exact copies.
     *
     * @param logMeanWeight the logarithm of the weight that one offspring stands for
     * @return the offspring after each parent's first, which carries on unchanged
     */
    List<Cloner.Brood<S>> reproduce(int[] offspring, double[] scores, double logMeanWeight) {
        Simulator<S> simulator = solver.simulator();
        int size = Arrays.stream(offspring).sum();
        List<S> next = new ArrayList<>(size);
        List<Cloner.Brood<S>> broods = new ArrayList<>();
        inherited = new double[size];
        // The pruned go first, so that states held outside the heap never outnumber the population.
        for (int i = 0; i < offspring.length; i++) {
            if (offspring[i] == 0) {
                simulator.release(states.get(i));
            }
        }
        for (int i = 0; i < offspring.length; i++) {
            S parent = states.get(i);
            int first = next.size();
            for (int child = 0; child < offspring[i]; child++) {
                inherited[next.size()] = scores[i];
                next.add(child == 0 ? parent : simulator.copy(parent));
            }
            if (offspring[i] > 1) {
                broods.add(
                        new Cloner.Brood<>(parent, observables[i], List.copyOf(next.subList(first + 1, next.size()))));
            }
        }
        states = next;
        logNormaliser += logMeanWeight;
        return broods;
    }

    /** The estimate for one threshold, once the particles stand at the horizon. */
    double probability(Event.Side side, double threshold) {
        double[] logs = IntStream.range(0, states.size())
                .filter(i -> side.reaches(observables[i], threshold))
                .mapToDouble(i -> logNormaliser - inherited[i])
                .toArray();
        return StrictMath.exp(new LogWeights(logs).logSum() - StrictMath.log(founders));
    }

    @Override
    public void close() {
        states.forEach(solver.simulator()::release);
    }
}
