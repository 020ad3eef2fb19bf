package dev.longshot.models.internal.value;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Simulator;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.Expansion;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * A few numbers that sum up a state. A periodic field has the amplitudes of bands of its spectrum, which no shift changes, and of its
 * two strongest modes. Fields on a grid have the amplitudes of their shells of wavenumber. Any other state has its own values. The system's features and the observable follow.
 *
 * @param edges the first mode of each band, and then the end of the last; none if the state is no field
 */
record StateFeatures(int[] edges) {
    private static final int BANDS = 10;

    /** A larger state that is no field is known by its features and its observable alone. */
    private static final int MOST_VALUES = 128;

    /** The bands end where less than this share of the energy is left. */
    private static final double NEGLIGIBLE = 1e-3;

    /** Bands that share the amplitude of these states about equally. */
    static StateFeatures of(ArraySimulator simulator, List<double[]> states) {
        if (!simulator.symmetry().periodic()) {
            return new StateFeatures(new int[0]);
        }
        Basis basis = new Basis(simulator.dimension(), true);
        double[] energies = new double[simulator.dimension() / 2 + 1];
        states.forEach(state -> Vectors.add(energies, 1, energies(basis, state)));
        int end = energies.length;
        double negligible = NEGLIGIBLE * StatUtils.sum(energies, 1, end - 1);
        while (end > 2 && StatUtils.sum(energies, end - 1, energies.length - end + 1) < negligible) {
            end--;
        }
        double[] shares = Arrays.stream(energies, 0, end)
                .map(energy -> StrictMath.pow(energy, 0.75))
                .toArray();
        double each = StatUtils.sum(shares, 1, end - 1) / BANDS;
        List<Integer> edges = new ArrayList<>(List.of(0, 1));
        double filled = 0;
        for (int mode = 1; mode < end; mode++) {
            filled += shares[mode];
            if (mode == end - 1 || filled + shares[mode + 1] / 2 >= each) {
                edges.add(mode + 1);
                filled = 0;
            }
        }
        return new StateFeatures(edges.stream().mapToInt(edge -> edge).toArray());
    }

    /** One row for each state, which is of this simulator. */
    List<double[]> of(Simulator<double[]> simulator, Expansion basis, List<double[]> states) {
        double[] observables = simulator.observeAll(states);
        return IntStream.range(0, observables.length)
                .mapToObj(i ->
                        MathArrays.concatenate(new double[] {observables[i]}, own(simulator, basis, states.get(i))))
                .toList();
    }

    private double[] own(Simulator<double[]> simulator, Expansion basis, double[] state) {
        if (basis instanceof Waves waves && state.length == waves.stateSize()) {
            double[] coordinates = waves.coordinates(state);
            return Vectors.map(
                    Vectors.joined(
                            IntStream.range(0, waves.fields()).boxed().toList(),
                            field -> waves.spectrum(coordinates, field, BANDS)),
                    Math::sqrt);
        }
        if (state.length != basis.dimension() || (edges.length == 0 && state.length > MOST_VALUES)) {
            return simulator.features(state);
        }
        if (edges.length == 0) {
            return MathArrays.concatenate(state, simulator.features(state));
        }
        double[] energies = energies(basis, state);
        double[] row = new double[edges.length + 1];
        int first = edges.length - 1;
        for (int band = 0; band < first; band++) {
            for (int mode = edges[band]; mode < edges[band + 1]; mode++) {
                row[band] += energies[mode];
                if (mode > 0) {
                    row[first + 1] = Math.max(row[first + 1], Math.min(row[first], energies[mode]));
                    row[first] = Math.max(row[first], energies[mode]);
                }
            }
        }
        Arrays.setAll(row, j -> Math.sqrt(row[j]));
        return row;
    }

    private static double[] energies(Expansion basis, double[] state) {
        double[] waves = basis.coordinates(state);
        double[] energies = new double[waves.length / 2 + 1];
        for (int k = 0; k < waves.length; k++) {
            energies[Basis.mode(k)] += waves[k] * waves[k];
        }
        return energies;
    }
}
