package dev.longshot.sampling;

import java.util.ArrayList;
import java.util.List;

/**
 * What happened at one selection of one replicate.
 *
 * @param time the model time
 * @param pruned the share of the particles that left no offspring
 * @param effectiveShare the effective sample size of the weights, as a share of the particles
 * @param clones the perturbed offspring
 */
public record Selection(double time, double pruned, double effectiveShare, List<Clones> clones) {
    /** An origin is stored as its place here, so new ones go last. */
    private static final List<Clones.Origin> ORIGINS = List.of(
            Clones.Origin.COPY,
            Clones.Origin.NOISE,
            Clones.Origin.GENERATED,
            Clones.Origin.NOISE_TOO_EARLY,
            Clones.Origin.NOISE_OUT_OF_RANGE);

    private static final int PER_SELECTION = 3;
    private static final int PER_TALLY = 3;

    public Selection {
        clones = List.copyOf(clones);
    }

    /** This layout is a file format. */
    static void write(Packet packet, Selection selection) {
        double[] values =
                new double[PER_SELECTION + PER_TALLY * selection.clones().size()];
        values[0] = selection.time();
        values[1] = selection.pruned();
        values[2] = selection.effectiveShare();
        int next = PER_SELECTION;
        for (Clones clones : selection.clones()) {
            values[next++] = ORIGINS.indexOf(clones.origin());
            values[next++] = (double) clones.count();
            values[next++] = clones.totalDistance();
        }
        packet.add(values);
    }

    static Selection read(Packet packet) {
        double[] values = packet.next();
        List<Clones> clones = new ArrayList<>();
        for (int i = PER_SELECTION; i < values.length; i += PER_TALLY) {
            clones.add(new Clones(ORIGINS.get((int) values[i]), (long) values[i + 1], values[i + 2]));
        }
        return new Selection(values[0], values[1], values[2], clones);
    }
}
