package dev.longshot.pipeline.internal.python;

import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.SteppingCursor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A Python model's runs as a function of their draws. */
record PythonDraws(PythonModel model, int atStart, int perStep) implements Draws {
    @Override
    public int count() {
        return atStart + perStep * model.steps();
    }

    @Override
    public int batch() {
        return model.batch();
    }

    @Override
    public double[] observables(List<double[]> draws) {
        List<double[]> states = model.begin(draws.size(), noise(draws));
        model.move(states, 0, model.steps(), noise(draws));
        return model.observeAll(states);
    }

    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        List<double[]> states = model.begin(draws.size(), noise(draws));
        double[][][] seen = new double[draws.size()][steps.length][];
        for (int k = 0; k < steps.length; k++) {
            model.move(states, k == 0 ? 0 : steps[k - 1], steps[k], noise(draws));
            for (int run = 0; run < seen.length; run++) {
                seen[run][k] = states.get(run).clone();
            }
        }
        return seen;
    }

    @Override
    public Cursor follow(List<double[]> draws, int horizon) {
        return new SteppingCursor(model.begin(draws.size(), noise(draws)), (step, runs, states) -> {
            List<double[]> wanted = Arrays.stream(runs).mapToObj(draws::get).toList();
            model.move(states, step, step + 1, noise(wanted));
        });
    }

    @Override
    public Optional<String> fault(double[] draws) {
        PythonModel.Noise noise = noise(List.of(draws));
        return model.diagnosis(model.begin(1, noise).get(0), 0, model.steps(), noise);
    }

    private PythonModel.Noise noise(List<double[]> draws) {
        double[][] runs = draws.toArray(double[][]::new);
        return (run, step, index) -> runs[run][step < 0 ? index : atStart + step * perStep + index];
    }
}
