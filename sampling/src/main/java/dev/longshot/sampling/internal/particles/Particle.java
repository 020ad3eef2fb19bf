package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import java.util.AbstractList;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;

/** A run in a population, with as much of its past as a forecast reads. */
final class Particle {
    final Run run;

    /** The height's integral up to the last few points of the grid; the oldest is overwritten. */
    final double[] integrals;

    /** The emulator's heights at the next points, for a try at a selection. */
    private final double[] foreseen;

    Particle(Run run, double[] integrals) {
        this(run, integrals, new double[0]);
    }

    private Particle(Run run, double[] integrals, double[] foreseen) {
        this.run = run;
        this.integrals = integrals;
        this.foreseen = foreseen;
    }

    Particle foreseeing(double[] heights) {
        return new Particle(run, integrals, heights);
    }

    /** The same past, with a state of its own. */
    Particle movedTo(double[] state, boolean kicked) {
        Run copy = run.copy(state);
        copy.perturbed |= kicked;
        return new Particle(copy, integrals.clone());
    }

    Glimpse glimpse(PathRules rules, int point) {
        double[] row = Recording.row(rules, run);
        return new Glimpse(
                point,
                foreseen.length == 0 ? row : MathArrays.concatenate(row, foreseen),
                earlier -> integrals[earlier % integrals.length]);
    }

    /** A view, since a pass over a large population is slow. */
    static List<Run> runs(List<Particle> particles) {
        return new AbstractList<>() {
            @Override
            public Run get(int index) {
                return particles.get(index).run;
            }

            @Override
            public int size() {
                return particles.size();
            }
        };
    }

    static double[] logWeights(List<Particle> particles) {
        return particles.stream()
                .mapToDouble(particle -> particle.run.logWeight)
                .toArray();
    }
}
