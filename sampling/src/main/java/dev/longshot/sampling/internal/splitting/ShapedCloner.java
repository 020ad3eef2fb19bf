package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.population.Straying;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Clones for a chaotic system, in any units. A clone moves by a small multiple of the difference between two runs of the
 * ensemble, which has each variable's own scale and keeps whatever linear quantity they conserve. It is then stretched about the
 * ensemble's mean to its parent's observable.
 *
 * <p>Constants and accumulators are never moved, and no variable leaves the range that the ensemble and the parents span.
 *
 * @param size the move, in units of the ensemble's spread
 */
public record ShapedCloner(ArraySimulator simulator, Ensemble ensemble, double size)
        implements Cloner<double[]>, Straying<double[]> {
    private static final int SECANT_STEPS = 3;

    /** A field may go this share of its range beyond it. */
    private static final double MARGIN = 0.05;

    @Override
    public Predicate<double[]> astray() {
        double limit = FAR
                * Arrays.stream(ensemble.states())
                        .flatMap(Arrays::stream)
                        .mapToDouble(ShapedCloner::largest)
                        .max()
                        .orElseThrow();
        return state -> largest(state) > limit;
    }

    private static double largest(double[] state) {
        double largest = 0;
        for (double value : state) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    @Override
    public boolean separable() {
        return true;
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        double[][] others = ensemble.near((int) Math.round(time / simulator.timeStep()));
        double[] mean = new double[simulator.dimension()];
        double[] least = others[0].clone();
        double[] most = others[0].clone();
        Arrays.stream(others).forEach(other -> Vectors.add(mean, 1.0 / others.length, other));
        Stream.concat(Arrays.stream(others), broods.stream().map(Brood::parent)).forEach(state -> {
            for (int j = 0; j < state.length; j++) {
                least[j] = Math.min(least[j], state[j]);
                most[j] = Math.max(most[j], state[j]);
            }
        });
        simulator.stateShape().ifPresent(shape -> widen(shape, least, most));
        UniformRandomProvider random = seed.random();
        List<Brood<double[]>> families = broods.stream()
                .flatMap(brood -> brood.clones().stream().map(clone -> brood))
                .toList();
        List<double[]> clones =
                broods.stream().flatMap(brood -> brood.clones().stream()).toList();
        List<double[]> moved = new ArrayList<>();
        for (double[] clone : clones) {
            int first = random.nextInt(others.length);
            int second = (first + 1 + random.nextInt(others.length - 1)) % others.length;
            double[] state = Vectors.less(clone, -size / Math.sqrt(2), others[first]);
            Vectors.add(state, -size / Math.sqrt(2), others[second]);
            moved.add(state);
        }
        Range range = new Range(mean, least, most);
        double[] factors = new double[clones.size()];
        double[] earlier = new double[factors.length];
        double[] earlierMiss = new double[factors.length];
        Arrays.fill(factors, 1);
        for (int step = 0; step <= SECANT_STEPS + 1; step++) {
            for (int i = 0; i < factors.length; i++) {
                place(families.get(i).parent(), moved.get(i), factors[i], range, clones.get(i));
            }
            double[] observed = step > SECANT_STEPS ? new double[0] : simulator.observeAll(clones);
            for (int i = 0; i < observed.length; i++) {
                double miss = observed[i] - families.get(i).observable();
                double next = step == 0
                        ? 1 - size / 10
                        : factors[i] - miss * (factors[i] - earlier[i]) / (miss - earlierMiss[i]);
                earlier[i] = factors[i];
                earlierMiss[i] = miss;
                // Where stretching is no way to the observable, it is left out.
                factors[i] = Math.abs(next - 1) <= 2 * size ? next : miss == 0 && step > 1 ? factors[i] : 1;
            }
        }
        double distance = IntStream.range(0, clones.size())
                .mapToDouble(
                        i -> Vectors.distance(clones.get(i), families.get(i).parent()))
                .sum();
        return List.of(new Clones(Clones.Origin.NOISE, clones.size(), distance));
    }

    /** Gives all the points of a field one range. With its own, each point at a burst's peak would stay behind and make the move rough. */
    private static void widen(StateShape shape, double[] least, double[] most) {
        double[] all = new double[shape.points()];
        for (int field = 0; field < shape.fields().size(); field++) {
            double lowest = Arrays.stream(shape.field(least, field)).min().orElseThrow();
            double highest = Moments.max(shape.field(most, field));
            double margin = MARGIN * (highest - lowest);
            // A field of one sign, such as a depth or a density, keeps it.
            Arrays.fill(all, lowest >= 0 ? Math.max(0, lowest - margin) : lowest - margin);
            shape.setField(least, field, all);
            Arrays.fill(all, highest <= 0 ? Math.min(0, highest + margin) : highest + margin);
            shape.setField(most, field, all);
        }
    }

    private record Range(double[] mean, double[] least, double[] most) {}

    private void place(double[] parent, double[] moved, double stretch, Range range, double[] clone) {
        boolean[] driving = ensemble.driving();
        for (int j = 0; j < clone.length; j++) {
            double value = range.mean[j] + stretch * (moved[j] - range.mean[j]);
            clone[j] = driving[j] && value >= range.least[j] && value <= range.most[j] ? value : parent[j];
        }
    }
}
