package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Clones that are their parent plus a small step along the generator's states: G(z + δ) − G(z), about the latent vector
 * whose state, in its best shift and reflection, is closest to the parent. The step has a set length and a random sign,
 * so like noise it has mean 0, and unlike noise it keeps to the attractor.
 *
 * @param known the nearest observable that the generator was trained on
 * @param size the root mean square of the step over a state's values
 */
record ControlledCloner(LatentSearch search, DoubleUnaryOperator known, double size) implements Cloner<double[]> {
    /** The largest change of a latent value. The step's length is set afterwards, so this only has to be small. */
    private static final double DELTA = 0.1;

    @Override
    public boolean separable() {
        return true;
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        List<LatentSearch.Request> requests = broods.stream()
                .map(brood -> new LatentSearch.Request(brood.parent(), known.applyAsDouble(brood.observable()), 1))
                .toList();
        List<LatentSearch.Match> nearest = search.closest(requests, seed.child("search")).stream()
                .map(matches -> matches.get(0))
                .toList();
        int[] parents = IntStream.range(0, broods.size())
                .flatMap(i -> broods.get(i).clones().stream().mapToInt(clone -> i))
                .toArray();
        UniformRandomProvider random = seed.child("steps").random();
        double[] observables = new double[parents.length];
        double[][] latents = new double[parents.length][];
        for (int k = 0; k < parents.length; k++) {
            observables[k] = requests.get(parents[k]).observable();
            double[] latent = nearest.get(parents[k]).latent().clone();
            Arrays.setAll(latent, j -> latent[j] + random.nextDouble(-DELTA, DELTA));
            latents[k] = latent;
        }
        List<TrainedGenerator.Sample> moved = search.generator().generate(observables, latents);
        List<double[]> clones =
                broods.stream().flatMap(brood -> brood.clones().stream()).toList();
        double length = size * Math.sqrt(search.generator().space().basis().stateSize());
        for (int k = 0; k < parents.length; k++) {
            LatentSearch.Match match = nearest.get(parents[k]);
            double[] step = MathArrays.ebeSubtract(
                    search.image(match.element(), moved.get(k).coordinates()), match.state());
            double factor = (random.nextBoolean() ? length : -length) / MathArrays.safeNorm(step);
            if (!Double.isFinite(factor)) {
                throw new IllegalStateException(
                        "the generator gave a state that is not finite, or that ignores its latent vector, for the observable "
                                + observables[k]);
            }
            double[] clone = clones.get(k);
            Arrays.setAll(clone, j -> clone[j] + factor * step[j]);
        }
        return List.of(new Clones(Clones.Origin.GENERATED, parents.length, length * parents.length));
    }
}
