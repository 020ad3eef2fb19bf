package dev.longshot.models.gan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Particle swarm minimisation in the box [−1, 1]ⁿ (Kennedy and Eberhart, 1995), with the constriction constants of Clerc
 * and Kennedy (2002). The caller evaluates the positions, so that many swarms can share one batch.
 *
 * @param <T> what an evaluation yields beside its cost
 */
final class Swarm<T> {
    private static final double INERTIA = 0.7298;
    private static final double PULL = 1.4962;

    /** A position that has been evaluated. */
    record Find<T>(double[] position, double cost, T sample) {}

    private final UniformRandomProvider random;
    private final double[][] positions;
    private final double[][] velocities;
    private final List<Find<T>> bests = new ArrayList<>();

    Swarm(int size, int dimension, UniformRandomProvider random) {
        this.random = random;
        positions = Latents.draw(size, dimension, random);
        velocities = new double[size][dimension];
    }

    double[][] positions() {
        return positions;
    }

    /** Takes the evaluation of a particle's present position. In the first round, particles must come in order. */
    void tell(int particle, double cost, T sample) {
        if (particle == bests.size()) {
            bests.add(new Find<>(positions[particle].clone(), cost, sample));
        } else if (cost < bests.get(particle).cost()) {
            bests.set(particle, new Find<>(positions[particle].clone(), cost, sample));
        }
    }

    /** Pulls each particle towards its own best position and the swarm's. */
    void move() {
        double[] leader =
                Collections.min(bests, Comparator.comparingDouble(Find::cost)).position();
        for (int i = 0; i < positions.length; i++) {
            double[] x = positions[i];
            double[] v = velocities[i];
            double[] own = bests.get(i).position();
            for (int k = 0; k < x.length; k++) {
                v[k] = INERTIA * v[k]
                        + PULL * (random.nextDouble() * (own[k] - x[k]) + random.nextDouble() * (leader[k] - x[k]));
                x[k] += v[k];
                // Bouncing, not sticking: the generator never saw a latent vector with many values on the wall.
                while (Math.abs(x[k]) > 1) {
                    x[k] = 2 * Math.signum(x[k]) - x[k];
                    v[k] = -v[k];
                }
            }
        }
    }

    /** The particles' best finds, cheapest first, without repeats. */
    List<Find<T>> ranking() {
        List<Find<T>> ranking = new ArrayList<>();
        for (Find<T> find :
                bests.stream().sorted(Comparator.comparingDouble(Find::cost)).toList()) {
            if (ranking.stream().noneMatch(other -> Arrays.equals(other.position(), find.position()))) {
                ranking.add(find);
            }
        }
        return ranking;
    }
}
