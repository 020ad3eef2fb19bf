package dev.longshot.dynamics.internal.replay;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Burgers;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** The noise of an {@link AdditiveNoise} as its draws. A user's class is given copies, as it might write on them. */
record AdditiveDraws(AdditiveNoise system) implements Draws {
    @Override
    public int count() {
        return system.noiseLength();
    }

    @Override
    public int atStart() {
        return 0;
    }

    /** The built-in systems start from rest and read their noise step by step. The interface promises no layout. */
    @Override
    public int perStep() {
        return builtIn() ? count() / system.steps() : 0;
    }

    @Override
    public double[] observables(List<double[]> draws) {
        double[] observables = new double[draws.size()];
        int batch = Math.max(1, Math.min(system.batch(), draws.size()));
        for (int first = 0; first < draws.size(); first += batch) {
            List<double[]> noises = draws.subList(first, Math.min(draws.size(), first + batch)).stream()
                    .map(this::lent)
                    .toList();
            System.arraycopy(system.observeAll(system.finalStates(noises)), 0, observables, first, noises.size());
        }
        return observables;
    }

    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        return draws.stream()
                .map(run -> system.path(lent(run)))
                .map(path -> Arrays.stream(steps)
                        .mapToObj(step -> path[step].clone())
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    @Override
    public boolean differentiable() {
        return true;
    }

    @Override
    public double gradient(double[] draws, double[] gradient) {
        // A user's adjoint may add to the array, or skip the values that have no effect.
        Arrays.fill(gradient, 0);
        return system.gradient(lent(draws), gradient);
    }

    @Override
    public boolean differentiableAlongPath() {
        return system instanceof OrnsteinUhlenbeck;
    }

    /** The Ornstein-Uhlenbeck process is linear, so a first unit draw shows the kick and the decay that make up its adjoint. */
    @Override
    public double pathGradient(double[] draws, UnaryOperator<double[]> weights, double[] gradient) {
        double[] impulse = new double[count()];
        impulse[0] = 1;
        double[][] response = system.path(impulse);
        double kick = response[1][0];
        double decay = response[Math.min(2, count())][0] / kick;
        double[] observed = system.observeAll(List.of(system.path(draws)));
        double[] each = weights.apply(observed);
        double adjoint = 0;
        double sum = 0;
        for (int step = count(); step > 0; step--) {
            adjoint = decay * adjoint + each[step];
            gradient[step - 1] = kick * adjoint;
            sum += each[step] * observed[step];
        }
        return sum;
    }

    private boolean builtIn() {
        return system instanceof OrnsteinUhlenbeck || system instanceof Burgers;
    }

    private double[] lent(double[] draws) {
        return builtIn() ? draws : draws.clone();
    }
}
