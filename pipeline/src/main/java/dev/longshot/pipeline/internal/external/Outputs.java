package dev.longshot.pipeline.internal.external;

import dev.longshot.models.design.Limits;
import dev.longshot.pipeline.internal.support.Hashes;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The numbers that one run gives.
 *
 * @param name that of a single output, or of the excess of several
 * @param limits present if there are several
 * @param errors for each output, the name of its standard error, if that is known
 * @param joined whether only the excess of several is kept and fitted
 */
public record Outputs(String name, Optional<Limits> limits, List<Optional<String>> errors, boolean joined) {
    /** The first release with several outputs marked a black box with these. */
    private record Mark(List<Limits.Limit> limits, boolean series) {}

    public boolean several() {
        return limits.isPresent();
    }

    /** The limits, if each output has a surrogate of its own. */
    public Optional<Limits> separate() {
        return limits.filter(any -> !joined);
    }

    public boolean erring() {
        return errors.stream().anyMatch(Optional::isPresent);
    }

    public List<String> names() {
        return limits.map(Limits::names).orElse(List.of(name));
    }

    /** The names of what a run gives, in its order: the outputs, and then their errors. */
    public List<String> columns() {
        return Stream.concat(names().stream(), errors.stream().flatMap(Optional::stream))
                .toList();
    }

    public int count() {
        return columns().size();
    }

    /** What is kept of the numbers that a run gave: its outputs and any errors, as a design takes them, or their excess alone. */
    public double[] kept(double... given) {
        if (joined) {
            return new double[] {excess(given)};
        }
        int outputs = errors.size();
        double[] row = Arrays.copyOf(given, erring() ? 2 * outputs : outputs);
        for (int k = 0, next = outputs; k < outputs && erring(); k++) {
            row[outputs + k] = errors.get(k).isPresent() ? given[next++] : 0;
            row[k] = row[outputs + k] >= 0 && Double.isFinite(row[outputs + k]) ? row[k] : Double.NaN;
        }
        return row;
    }

    /** The number that the event is about, from what is kept. It is not finite if the run failed. */
    public double output(double[] kept) {
        return separate().isPresent() ? excess(kept) : kept[0];
    }

    /** A black box's fingerprint, together with these. The limits count only where the outputs are not kept. */
    public String mark(String fingerprint) {
        if (joined) {
            Limits own = limits.orElseThrow();
            String marked = Hashes.ofValues(
                    fingerprint, new Mark(own.list(), own.formula().equals("series")));
            return List.of("series", "parallel").contains(own.formula())
                    ? marked
                    : Hashes.ofValues(marked, own.formula());
        }
        return several() || erring() ? Hashes.ofValues(fingerprint, columns()) : fingerprint;
    }

    /** A run that lacks an output has failed, unless the others make the event without it. */
    private double excess(double[] values) {
        double excess = limits.orElseThrow().excess(values);
        return excess >= 0 || Arrays.stream(values).limit(errors.size()).allMatch(Double::isFinite)
                ? excess
                : Double.NaN;
    }
}
