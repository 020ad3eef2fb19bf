package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.AdditiveNoise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Typed equations with additive noise, and the adjoint of their Euler-Maruyama steps. A noise holds one value for each
 * variable's start, and then one for each W at each step.
 */
final class AdditiveEquations extends CompiledEquations implements AdditiveNoise {
    /** A derivative that is not always 0: of a variable's drift, by another variable. */
    private record Entry(int row, int column, Term slope) {}

    private final List<Entry> jacobian = new ArrayList<>();
    private final List<Term> observableSlopes;

    AdditiveEquations(Equations equations, List<Equations.Shared> shared) {
        super(equations, shared);
        int count = equations.variables().size();
        for (int row = 0; row < count; row++) {
            Term drift = rates.get(row).root();
            for (int column = 0; column < count; column++) {
                if (drift.uses(column)) {
                    jacobian.add(new Entry(row, column, new Derivative(column).of(drift)));
                }
            }
        }
        observableSlopes = IntStream.range(0, count)
                .mapToObj(j -> new Derivative(j).of(equations.observable().root()))
                .toList();
    }

    @Override
    public int noiseLength() {
        return (int) Math.min(Integer.MAX_VALUE, dimension() + (long) noises * steps());
    }

    @Override
    public List<double[]> finalStates(List<double[]> runs) {
        List<double[]> states = runs.stream().map(noise -> start(noise)).toList();
        drive(states, 0, steps(), ScalarBlock.Noise.reading(runs, dimension()));
        return states;
    }

    @Override
    public double[][] path(double[] noise) {
        double[][] path = new double[steps() + 1][];
        path[0] = start(noise);
        for (int step = 0; step < steps(); step++) {
            double[] at = withTime(path[step], step);
            double[] next = new double[dimension()];
            Arrays.setAll(next, j -> at[j] + timeStep() * rates.get(j).value(at));
            for (int k = 0; k < noisy.length; k++) {
                next[noisy[k]] += kick(k, at) * noise[dimension() + step * noises + sources[k]];
            }
            path[step + 1] = next;
        }
        return path;
    }

    @Override
    public double gradient(double[] noise, double[] gradient) {
        double[][] path = path(noise);
        Arrays.fill(gradient, 0);
        double[] adjoint = observableSlopes.stream()
                .mapToDouble(slope -> slope.value(path[steps()]))
                .toArray();
        for (int step = steps() - 1; step >= 0; step--) {
            double[] at = withTime(path[step], step);
            for (int k = 0; k < noisy.length; k++) {
                gradient[dimension() + step * noises + sources[k]] += kick(k, at) * adjoint[noisy[k]];
            }
            double[] later = adjoint.clone();
            for (Entry entry : jacobian) {
                adjoint[entry.column()] +=
                        timeStep() * later[entry.row()] * entry.slope().value(at);
            }
        }
        for (int j = 0; j < dimension(); j++) {
            gradient[j] = adjoint[j]
                    * ((Equations.Start.Normal) equations.variables().get(j).start()).deviation();
        }
        return observe(path[steps()]);
    }

    @Override
    public Optional<AdditiveNoise> refined() {
        Equations finer = new Equations(
                equations.variables(), equations.observable(), equations.scheme(), timeStep() / 2, equations.horizon());
        return Optional.of(new AdditiveEquations(finer, shared));
    }

    @Override
    public Optional<double[]> delayed(double[] noise, int steps) {
        double[] moved = noise.clone();
        for (int i = dimension(); i < moved.length; i++) {
            int source = i - steps * noises;
            moved[i] = source >= dimension() && source < noise.length ? noise[source] : 0;
        }
        return Optional.of(moved);
    }

    private double kick(int k, double[] at) {
        return Math.sqrt(timeStep()) * terms.get(k).diffusion().value(at);
    }

    private double[] withTime(double[] state, int step) {
        double[] at = Arrays.copyOf(state, state.length + 1);
        at[state.length] = step * timeStep();
        return at;
    }
}
