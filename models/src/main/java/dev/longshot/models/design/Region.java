package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ListSampler;
import smile.math.MathEx;

/** Where the next runs can be made: within the bounds and the constraints, on the list of candidates if there is one, and not twice. */
final class Region {
    /** No run is proposed closer than this to another, where the bounds are 2 apart. */
    private static final double DISTINCT = 1e-4;

    /** A criterion is evaluated at this many candidates at most. */
    private static final int MOST_LISTED = 2_000;

    private static final int SPARE_PLACES = 200;

    private final Inputs inputs;
    private final boolean listed;
    private final List<Site> candidates;

    /** A place in the inputs' own units, and scaled. */
    record Site(double[] point, double[] scaled) {
        boolean apart(List<double[]> taken) {
            return clearance(taken) > DISTINCT;
        }

        double clearance(List<double[]> taken) {
            return SpaceFilling.clearance(new double[][] {scaled}, taken);
        }
    }

    Region(Inputs inputs, double[][] candidates) {
        this.inputs = inputs;
        listed = candidates.length > 0;
        this.candidates =
                Arrays.stream(candidates).filter(inputs::allows).map(this::site).toList();
    }

    Site site(double[] point) {
        return new Site(point, Axis.scaled(inputs.axes(), point));
    }

    /** The scaled candidates that are not taken, or some of them; none if there is no list. */
    double[][] listed(List<double[]> taken, Seed seed) {
        List<Site> open = new ArrayList<>(candidates);
        ListSampler.shuffle(seed.child("listed").random(), open);
        return open.stream()
                .filter(site -> site.apart(taken))
                .limit(MOST_LISTED)
                .map(Site::scaled)
                .toArray(double[][]::new);
    }

    /** The sites that some scaled places lead to, in their order. Values after the inputs' are passed over. */
    Stream<Site> near(List<double[]> places, List<double[]> taken) {
        Stream<double[]> own = places.stream().map(place -> Arrays.copyOf(place, inputs.dimension()));
        if (listed) {
            List<Site> open =
                    candidates.stream().filter(site -> site.apart(taken)).toList();
            return own.limit(SPARE_PLACES)
                    .flatMap(
                            place -> open.stream()
                                    .min(Comparator.comparingDouble(site -> Vectors.distance(site.scaled, place)))
                                    .stream());
        }
        return own.map(inputs::experiment)
                .filter(inputs::permits)
                .map(this::site)
                .filter(site -> site.apart(taken));
    }

    /** Sites that need no outputs, the farthest from the taken ones first. They repeat a run only where discrete inputs leave no choice. */
    List<Site> spare(List<double[]> taken, int wanted, UniformRandomProvider random) {
        Stream<Site> sites = candidates.stream().filter(site -> site.apart(taken));
        if (!listed) {
            Stream<double[]> box = Arrays.stream(
                    SpaceFilling.latinHypercube(Math.max(SPARE_PLACES, 5 * wanted), inputs.dimension(), random));
            // A narrow region may hold none of those.
            Stream<double[]> draws = inputs.constrained()
                    ? inputs.feasibleDraws().stream()
                    : Arrays.stream(GaussianMixture.centred(inputs.dimension(), 2)
                            .draw(inputs.restricted() ? SPARE_PLACES + wanted : 0, random));
            sites = Stream.concat(box, draws.map(inputs::scaledFromScores).map(Inputs::clamped))
                    .map(inputs::experiment)
                    .filter(inputs::permits)
                    .map(this::site);
        }
        List<Site> all = sites.toList();
        return Arrays.stream(Indices.ascending(Vectors.of(all, site -> -site.clearance(taken))))
                .mapToObj(all::get)
                .toList();
    }

    /** Sites that fill the space about the taken ones. There are fewer if the candidates run out. */
    List<Site> spread(List<double[]> taken, int count, UniformRandomProvider random) {
        if (!listed && !inputs.restricted()) {
            return Arrays.stream(SpaceFilling.around(taken, count, inputs.dimension(), random))
                    .map(inputs::experiment)
                    .map(this::site)
                    .toList();
        }
        return farthest(spare(taken, count, random), taken, count, !listed);
    }

    /** Some of a few sites, each as far as it can be from the taken ones and from those before it. */
    static List<Site> farthest(List<Site> sites, List<double[]> taken, int count, boolean repeating) {
        double[] gaps = Vectors.of(sites, site -> site.clearance(taken));
        List<Site> chosen = new ArrayList<>();
        while (chosen.size() < count && !sites.isEmpty() && (repeating || MathEx.max(gaps) > DISTINCT)) {
            Site next = sites.get(MathEx.max(gaps) > DISTINCT ? MathEx.whichMax(gaps) : chosen.size() % sites.size());
            chosen.add(next);
            Arrays.setAll(gaps, i -> Math.min(gaps[i], Vectors.distance(sites.get(i).scaled, next.scaled)));
        }
        return chosen;
    }
}
