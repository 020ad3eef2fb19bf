package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Parts;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The particles at one stop, with the threads that may share a pass over them. No result depends on those. */
final class Cohort extends AbstractList<Particle> implements RandomAccess {
    private final List<Particle> particles;
    private final Parts parts;
    private double @Nullable [] logWeights;

    Cohort(List<Particle> particles, Workers workers) {
        this.particles = particles;
        parts = new Parts(particles.size(), workers::forEach);
    }

    @Override
    public Particle get(int index) {
        return particles.get(index);
    }

    @Override
    public int size() {
        return particles.size();
    }

    /** A number for each index. */
    double[] tabulate(IntToDoubleFunction value) {
        double[] values = new double[size()];
        parts.forEach((from, to) -> {
            for (int i = from; i < to; i++) {
                values[i] = value.applyAsDouble(i);
            }
        });
        return values;
    }

    double[] values(ToDoubleFunction<Particle> value) {
        return tabulate(i -> value.applyAsDouble(particles.get(i)));
    }

    <T> List<T> map(Function<Particle, T> value) {
        return parts
                .map((from, to) ->
                        particles.subList(from, to).stream().map(value).toList())
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** As they were when first asked for. They must not be changed. */
    double[] logWeights() {
        if (logWeights == null) {
            logWeights = values(particle -> particle.run.logWeight);
        }
        return logWeights;
    }

    /** Each of some weights over their mean, from their logarithms. */
    double[] relative(double[] logs) {
        return new LogWeights(logs, parts::forEach).relative();
    }
}
