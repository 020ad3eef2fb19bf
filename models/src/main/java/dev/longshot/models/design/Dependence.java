package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.law.DiscreteLaw;
import dev.longshot.models.internal.law.EnvelopeLaw;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The law of an input, given the values of some others.
 *
 * @param input its index
 * @param ancestors the indices of all that it depends on, through others too
 * @param centre the point at which every normal score is 0
 */
record Dependence(int input, Set<Integer> ancestors, Function<double[], Input> law, double[] centre) {
    private static final int PLAIN_DRAWS = 1_000;
    private static final int DIRECTIONS = 100;
    private static final int RETREATS = 60;

    /** The law at a point. Far out, where a formula may leave a parameter's range, it is that of the nearest point towards the centre. */
    Input at(double[] point) {
        double[] place = point;
        for (int retreat = 0; retreat < RETREATS; retreat++) {
            try {
                return law.apply(place);
            } catch (RuntimeException outOfRange) {
                place = Vectors.less(place, 0.1, Vectors.less(place, 1, centre));
            }
        }
        return law.apply(centre);
    }

    /** The input with the range that it takes among some others. A law that fails at usual values throws what it throws. */
    Input marginal(Inputs others) {
        Input usual = others.list().get(input);
        ContinuousSampler gaussian =
                ZigguratSampler.NormalizedGaussian.of(Seed.of(input).random());
        Supplier<double[]> draw = () -> Vectors.tabulate(others.dimension(), j -> gaussian.sample());
        List<Input> plain = Stream.generate(draw)
                .limit(PLAIN_DRAWS)
                .map(others::point)
                .map(law)
                .toList();
        if (usual.law() instanceof DiscreteLaw) {
            return usual;
        }
        double[] values = new double[2 * EnvelopeLaw.REACH + 1];
        Arrays.fill(values, usual.linear(at(centre).exactQuantile(0)));
        for (int direction = 0; direction < DIRECTIONS; direction++) {
            double[] unit = draw.get();
            Arrays.setAll(unit, j -> j == input || ancestors.contains(j) ? unit[j] : 0);
            for (int radius = 1; radius <= EnvelopeLaw.REACH; radius++) {
                double[] scores = Vectors.scaled(unit, radius / Vectors.norm(unit));
                double value = usual.linear(at(others.point(scores)).exactQuantile(scores[input]));
                for (int out = radius; out <= EnvelopeLaw.REACH && Double.isFinite(value); out++) {
                    values[EnvelopeLaw.REACH + out] = Math.max(values[EnvelopeLaw.REACH + out], value);
                    values[EnvelopeLaw.REACH - out] = Math.min(values[EnvelopeLaw.REACH - out], value);
                }
            }
        }
        // An end that does not move with the others is a bound.
        return usual.with(
                new EnvelopeLaw(values, Double.NEGATIVE_INFINITY),
                plain.stream().allMatch(one -> one.lower() == usual.lower()) ? usual.lower() : Double.NEGATIVE_INFINITY,
                plain.stream().allMatch(one -> one.upper() == usual.upper())
                        ? usual.upper()
                        : Double.POSITIVE_INFINITY);
    }
}
