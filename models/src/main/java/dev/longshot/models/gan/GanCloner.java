package dev.longshot.models.gan;

import dev.longshot.dynamics.ArraySimulator;
import java.util.Arrays;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import java.util.List;
import dev.longshot.dynamics.Seed;

import org.apache.commons.math3.util.MathArrays;

/**
 * Replaces clones by the generated states that lie closest to their parent. Where the generator was not trained, before
 * the stationary regime or outside the snapshots' range of Q, it adds noise instead.
 */
final class GanCloner implements Cloner<double[]> {
    private final Gan gan;
    private final LatentSearch search;
    private final double after;
    private final Cloner<double[]> noise;

    GanCloner(Gan gan, LatentSearch search, double after, double noise) {
        this.gan = gan;
        this.search = search;
        this.after = after;
        this.noise = Cloner.gaussian(noise);
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        if (time < after) {
            return List.of(addNoise(time, broods, Clones.Origin.NOISE_TOO_EARLY, seed));
        }
        List<Brood<double[]>> known = broods.stream().filter(brood -> gan.knows(brood.observable())).toList();
        List<Brood<double[]>> unknown = broods.stream().filter(brood -> !gan.knows(brood.observable())).toList();
        return List.of(generate(known, seed), addNoise(time, unknown, Clones.Origin.NOISE_OUT_OF_RANGE, seed));
    }

    private Clones addNoise(double time, List<Brood<double[]>> broods, Clones.Origin reason, Seed seed) {
        Clones made = noise.perturb(time, broods, seed.child("noise")).get(0);
        return new Clones(reason, made.count(), made.totalDistance());
    }

    private Clones generate(List<Brood<double[]>> broods, Seed seed) {
        List<List<double[]>> found = search.closest(broods, seed.child("search"));
        long count = 0;
        double distance = 0;
        for (int i = 0; i < broods.size(); i++) {
            Brood<double[]> brood = broods.get(i);
            for (int child = 0; child < brood.clones().size(); child++) {
                double[] state = found.get(i).get(child);
                distance += MathArrays.distance(state, brood.parent());
                System.arraycopy(state, 0, brood.clones().get(child), 0, state.length);
                count++;
            }
        }
        return new Clones(Clones.Origin.GENERATED, count, distance);
    }
}
