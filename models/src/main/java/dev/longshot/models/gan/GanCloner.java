package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.LatentSearch.Request;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import org.apache.commons.math3.util.MathArrays;

/**
 * Replaces clones by the generated states that lie closest to their parent. Where the generator was not trained, before
 * the stationary regime or outside the snapshots' range of Q, it adds noise instead.
 */
record GanCloner(LatentSearch search, DoublePredicate trained, double after, Cloner<double[]> noise, double offset)
        implements Cloner<double[]> {
    @Override
    public boolean separable() {
        return true;
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        if (time < after) {
            return List.of(addNoise(time, broods, Clones.Origin.NOISE_TOO_EARLY, seed));
        }
        Predicate<Brood<double[]>> known =
                brood -> trained.test(brood.observable()) && trained.test(brood.observable() + offset);
        return List.of(
                generate(broods.stream().filter(known).toList(), seed),
                addNoise(
                        time, broods.stream().filter(known.negate()).toList(), Clones.Origin.NOISE_OUT_OF_RANGE, seed));
    }

    private Clones addNoise(double time, List<Brood<double[]>> broods, Clones.Origin reason, Seed seed) {
        Clones made = noise.perturb(time, broods, seed.child("noise")).get(0);
        return new Clones(reason, made.count(), made.totalDistance());
    }

    private Clones generate(List<Brood<double[]>> broods, Seed seed) {
        List<Request> requests = broods.stream()
                .map(brood -> new Request(
                        brood.parent(),
                        brood.observable() + offset,
                        brood.clones().size()))
                .toList();
        List<List<LatentSearch.Match>> found = search.closest(requests, seed.child("search"));
        long count = 0;
        double distance = 0;
        for (int i = 0; i < broods.size(); i++) {
            Brood<double[]> brood = broods.get(i);
            for (int child = 0; child < brood.clones().size(); child++) {
                double[] state = found.get(i).get(child).state();
                distance += MathArrays.distance(state, brood.parent());
                System.arraycopy(state, 0, brood.clones().get(child), 0, state.length);
                count++;
            }
        }
        return new Clones(Clones.Origin.GENERATED, count, distance);
    }
}
