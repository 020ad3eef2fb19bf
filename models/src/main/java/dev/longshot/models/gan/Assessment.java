package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.TrainedGenerator.Sample;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The generator beside held-out snapshots, asked for the same values of Q.
 *
 * @param asked some of those values
 * @param unstretched the observable that the network gave for each, before the final stretch
 * @param generated the observable of the finished state
 * @param unstretchedError the root mean square of unstretched/asked − 1
 * @param observableError the root mean square of generated/asked − 1. For an observable that is no energy or variance,
 *     this and the error before it are root mean square misses over the observable's deviation
 * @param deviationError the relative miss of the deviation at each point, as a root mean square over the points, in
 *     the worst of five equally filled classes of Q
 * @param realSpectrum the held-out states' mean energy in each Fourier mode, from mode 0; it sums to their mean square
 * @param generatedSpectrum the same for generated states
 * @param example the held-out state at the 90th percentile of Q
 */
public record Assessment(
        double[] asked,
        double[] unstretched,
        double[] generated,
        double unstretchedError,
        double observableError,
        double deviationError,
        double[] realSpectrum,
        double[] generatedSpectrum,
        double[] example) {
    private static final int MIN_DRAWS = 8_000;
    private static final int MOST_VALUES = 1 << 24;
    private static final int MAX_SHOWN = 400;
    private static final int CLASSES = 5;
    private static final double ENERGY_SHARE = 0.95;

    static Assessment of(TrainedGenerator generator, TrainingSet data, Seed seed) {
        ArraySimulator simulator = data.simulator();
        UniformRandomProvider random = seed.random();
        double[][] sorted = Arrays.stream(data.heldOut())
                .sorted(Comparator.comparingDouble(simulator::observe))
                .toArray(double[][]::new);
        int repeats = (Math.min(MIN_DRAWS, MOST_VALUES / simulator.dimension() + 1) - 1) / sorted.length + 1;
        double[][] real = IntStream.range(0, sorted.length * repeats)
                .mapToObj(i -> data.anyImage(sorted[i / repeats], random))
                .toArray(double[][]::new);
        double[] asked = simulator.observeAll(List.of(real));
        List<Sample> samples =
                generator.generate(asked, Latents.draw(asked.length, generator.latentDimension(), random));
        double[][] made = samples.stream()
                .map(sample -> data.space().basis().state(sample.coordinates()))
                .toArray(double[][]::new);
        double[] generated = simulator.observeAll(List.of(made));
        double[] found = samples.stream().mapToDouble(Sample::unstretched).toArray();
        double[] unstretched = data.quadratic() ? found : generated;
        // Another kind of observable may pass through 0, so its error is a share of its deviation.
        double spread = data.space().observableDeviation();
        ToDoubleFunction<double[]> error = values -> data.quadratic()
                ? relativeError(values, asked)
                : MathArrays.distance(values, asked) / Math.sqrt(asked.length) / spread;

        double deviationError = IntStream.range(0, CLASSES)
                .mapToDouble(c -> relativeError(deviations(made, c), deviations(real, c)))
                .max()
                .orElseThrow();
        int[] shown = IntStream.range(0, MAX_SHOWN)
                .map(i -> (int) ((long) i * (asked.length - 1) / (MAX_SHOWN - 1)))
                .toArray();
        return new Assessment(
                Arrays.stream(shown).mapToDouble(i -> asked[i]).toArray(),
                Arrays.stream(shown).mapToDouble(i -> unstretched[i]).toArray(),
                Arrays.stream(shown).mapToDouble(i -> generated[i]).toArray(),
                error.applyAsDouble(unstretched),
                error.applyAsDouble(generated),
                deviationError,
                spectrum(data, real),
                spectrum(data, made),
                sorted[(int) (0.9 * sorted.length)]);
    }

    static Assessment from(Npz archive) {
        return new Assessment(
                archive.values("asked"),
                archive.values("unstretched"),
                archive.values("generated"),
                archive.number("unstretched_error"),
                archive.number("observable_error"),
                archive.number("deviation_error"),
                archive.values("real_spectrum"),
                archive.values("generated_spectrum"),
                archive.values("example"));
    }

    void addTo(Npz archive) {
        archive.put("asked", asked)
                .put("unstretched", unstretched)
                .put("generated", generated)
                .put("unstretched_error", unstretchedError)
                .put("observable_error", observableError)
                .put("deviation_error", deviationError)
                .put("real_spectrum", realSpectrum)
                .put("generated_spectrum", generatedSpectrum)
                .put("example", example);
    }

    /**
     * The worst relative miss of the spectrum, among the strongest modes that together hold 95% of the energy.
     *
     * @return a share, from 0: 0.1 is a miss of 10%
     */
    public double spectrumError() {
        List<Integer> strongestFirst = IntStream.range(0, realSpectrum.length)
                .boxed()
                .sorted(Comparator.comparingDouble(mode -> -realSpectrum[mode]))
                .toList();
        double missing = ENERGY_SHARE * StatUtils.sum(realSpectrum);
        double worst = 0;
        for (int i = 0; missing > 0; i++) {
            int mode = strongestFirst.get(i);
            worst = Math.max(worst, Math.abs(generatedSpectrum[mode] / realSpectrum[mode] - 1));
            missing -= realSpectrum[mode];
        }
        return worst;
    }

    private static double relativeError(double[] values, double[] asked) {
        return Math.sqrt(IntStream.range(0, asked.length)
                        .mapToDouble(i -> asked[i] == 0 ? 0 : values[i] / asked[i] - 1)
                        .map(miss -> miss * miss)
                        .sum()
                / asked.length);
    }

    private static double[] deviations(double[][] sorted, int slice) {
        double[][] states =
                Arrays.copyOfRange(sorted, slice * sorted.length / CLASSES, (slice + 1) * sorted.length / CLASSES);
        return Vectors.tabulate(
                states[0].length,
                j -> Math.sqrt(StatUtils.variance(
                        Arrays.stream(states).mapToDouble(state -> state[j]).toArray())));
    }

    /** That of fields on a grid is by shells of wavenumber, about the mean state, and with each field in its own scale. */
    private static double[] spectrum(TrainingSet data, double[][] states) {
        if (data.space().basis() instanceof Waves waves) {
            double[] energy = new double[waves.lattice().shortest() / 2 + 1];
            Arrays.stream(states)
                    .map(waves::coordinates)
                    .forEach(own -> IntStream.range(0, waves.fields())
                            .forEach(field -> Vectors.add(
                                    energy, 1.0 / states.length, waves.spectrum(own, field, energy.length))));
            return energy;
        }
        Basis fourier = new Basis(states[0].length, states[0].length > 1);
        double[] energy = new double[fourier.dimension() / 2 + 1];
        for (double[] state : states) {
            double[] coordinates = fourier.coordinates(state);
            for (int k = 0; k < coordinates.length; k++) {
                energy[Basis.mode(k)] += coordinates[k] * coordinates[k] / coordinates.length / states.length;
            }
        }
        return energy;
    }
}
