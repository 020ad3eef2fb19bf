package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import java.util.List;

/** A run in a population, with as much of its past as a forecast reads. */
final class Particle {
    final Run run;

    /** The height's integral up to the last few points of the grid; the oldest is overwritten. */
    final double[] integrals;

    Particle(Run run, double[] integrals) {
        this.run = run;
        this.integrals = integrals;
    }

    Glimpse glimpse(PathRules rules, int point) {
        return new Glimpse(point, Recording.row(rules, run), earlier -> integrals[earlier % integrals.length]);
    }

    static double[] logWeights(List<Particle> particles) {
        return particles.stream()
                .mapToDouble(particle -> particle.run.logWeight)
                .toArray();
    }
}
