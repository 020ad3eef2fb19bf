package dev.longshot.models.internal.restore;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.splitting.Cloning;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Draws the directions in which states are kicked, as coordinates with a mean square of 1.
 *
 * @param guide a cloner whose step gives the direction; none for normal noise
 */
record KickDirections(Frame frame, Optional<Cloner<double[]>> guide) {
    /** One direction for each clone of the broods, in their order. */
    List<double[]> of(List<Cloner.Brood<double[]>> broods, Seed seed) {
        return guide.map(steps -> guided(steps, broods, seed)).orElseGet(() -> normal(broods, seed));
    }

    /** One direction for each state. */
    List<double[]> of(List<double[]> states, double[] observables, Seed seed) {
        return of(Cloning.broods(states, observables), seed);
    }

    private List<double[]> normal(List<Cloner.Brood<double[]>> broods, Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        List<double[]> kicks = new ArrayList<>();
        for (int left = broods.stream().mapToInt(brood -> brood.clones().size()).sum(); left > 0; left--) {
            double[] kick = frame.kicked().clone();
            for (int k = 0; k < kick.length; k++) {
                kick[k] *= normal.sample();
            }
            kicks.add(kick);
        }
        return kicks;
    }

    private List<double[]> guided(Cloner<double[]> steps, List<Cloner.Brood<double[]>> broods, Seed seed) {
        List<Cloner.Brood<double[]>> copies = broods.stream()
                .map(brood -> new Cloner.Brood<>(
                        brood.parent(),
                        brood.observable(),
                        brood.clones().stream()
                                .map(clone -> brood.parent().clone())
                                .toList()))
                .toList();
        steps.perturb(0, copies, seed);
        double length = Math.sqrt(StatUtils.sum(frame.kicked()));
        // A generator's step is as smooth as the states are, and would put most of the kick along their strongest axes.
        double[] flattening = Vectors.tabulate(
                frame.kicked().length, k -> frame.kicked()[k] > 0 ? 1 / Math.sqrt(frame.variances()[k]) : 0);
        List<double[]> kicks = new ArrayList<>();
        for (Cloner.Brood<double[]> brood : copies) {
            double[] from = frame.coordinates(brood.parent());
            for (double[] moved : brood.clones()) {
                double[] step = MathArrays.ebeMultiply(Vectors.less(frame.coordinates(moved), 1, from), flattening);
                double norm = Vectors.norm(step);
                kicks.add(norm > 0 ? Vectors.scaled(step, length / norm) : step);
            }
        }
        return kicks;
    }
}
