package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.SteppingCursor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The runs of typed equations: one draw for each start that is not fixed, and then one for each W at each step. */
final class EquationDraws implements Draws {
    /** Half the width of a quantile's central difference, in standard deviations. Its error is of the order of 1e-8. */
    private static final double DELTA = 1e-4;

    private final CompiledEquations system;

    /** The variables whose start is random. */
    private final int[] random;

    private @Nullable Adjoint adjoint;

    EquationDraws(CompiledEquations system) {
        this.system = system;
        random = IntStream.range(0, system.dimension())
                .filter(j -> !(system.equations.variables().get(j).start() instanceof Equations.Start.Normal normal
                        && normal.deviation() == 0))
                .toArray();
    }

    /** Whether a run has draws, and an array can hold them. */
    boolean usable() {
        long count = atStart() + (long) perStep() * system.steps();
        return count > 0 && count < Integer.MAX_VALUE;
    }

    @Override
    public int count() {
        return atStart() + perStep() * system.steps();
    }

    @Override
    public int atStart() {
        return random.length;
    }

    @Override
    public int perStep() {
        return system.noises;
    }

    @Override
    public double[] observables(List<double[]> draws) {
        List<double[]> states = draws.stream().map(this::start).toList();
        system.drive(states, 0, system.steps(), noise(draws, 0));
        return system.observeAll(states);
    }

    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        List<double[]> states = draws.stream().map(this::start).toList();

        return SteppingCursor.snapshots(
                states, steps, (from, to) -> system.drive(states, from, to, noise(draws, from)));
    }

    @Override
    public Cursor follow(List<double[]> draws, int horizon) {

        return new SteppingCursor(draws.stream().map(this::start).toList(), (step, runs, states) -> {
            List<double[]> own = Arrays.stream(runs).mapToObj(draws::get).toList();
            system.drive(states, step, step + 1, noise(own, step));
        });
    }

    @Override
    public boolean differentiable() {
        return true;
    }

    @Override
    public double gradient(double[] draws, double[] gradient) {
        return differentiate(draws, Optional.empty(), gradient);
    }

    @Override
    public boolean differentiableAlongPath() {
        return true;
    }

    @Override
    public double pathGradient(double[] draws, UnaryOperator<double[]> weights, double[] gradient) {
        return differentiate(draws, Optional.of(weights), gradient);
    }

    private double differentiate(double[] draws, Optional<UnaryOperator<double[]>> weights, double[] gradient) {
        double[] byStart = start(draws);
        double q = adjoint().differentiate(byStart, draws, atStart(), weights, gradient);
        if (!Double.isFinite(q)) {
            Arrays.fill(gradient, Double.NaN);
            return q;
        }
        for (int k = 0; k < random.length; k++) {
            double slope = slope(system.equations.variables().get(random[k]).start(), draws[k]);
            gradient[k] = Double.isFinite(slope) ? slope * byStart[random[k]] : 0;
        }
        return q;
    }

    @Override
    public Optional<String> fault(double[] draws) {
        return new BlowUpDiagnosis(system).ofRun(start(draws), 0, system.steps(), noise(List.of(draws), 0));
    }

    /** Compiled when first needed, as most estimators never ask for a gradient. */
    private synchronized Adjoint adjoint() {
        if (adjoint == null) {
            adjoint = new Adjoint(system);
        }
        return adjoint;
    }

    private double[] start(double[] draws) {
        double[] scores = new double[system.dimension()];
        for (int k = 0; k < random.length; k++) {
            scores[random[k]] = draws[k];
        }
        return system.start(scores);
    }

    private ScalarBlock.Noise noise(List<double[]> draws, int fromStep) {
        return ScalarBlock.Noise.reading(draws, atStart() + fromStep * perStep());
    }

    private static double slope(Equations.Start start, double score) {
        if (start instanceof Equations.Start.Normal normal) {
            return normal.deviation();
        }
        DoubleUnaryOperator quantile = ((Equations.Start.Other) start).quantile();
        return (quantile.applyAsDouble(score + DELTA) - quantile.applyAsDouble(score - DELTA)) / (2 * DELTA);
    }
}
