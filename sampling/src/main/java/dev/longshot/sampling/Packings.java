package dev.longshot.sampling;

import java.util.ArrayList;
import java.util.List;

/** The stored layouts of replicates and instantons. */
final class Packings {
    static final Packing<Replicate> REPLICATE = new Packing<>(Packings::write, Packings::replicate, Replicate::steps);

    /** An origin is stored as its place here, so new ones go last. */
    private static final List<Clones.Origin> ORIGINS = List.of(
            Clones.Origin.COPY,
            Clones.Origin.NOISE,
            Clones.Origin.GENERATED,
            Clones.Origin.NOISE_TOO_EARLY,
            Clones.Origin.NOISE_OUT_OF_RANGE);

    private static final int PER_SELECTION = 3;
    private static final int PER_TALLY = 3;

    private Packings() {}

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

    static Selection selection(Packet packet) {
        double[] values = packet.next();
        List<Clones> clones = new ArrayList<>();
        for (int i = PER_SELECTION; i < values.length; i += PER_TALLY) {
            clones.add(new Clones(ORIGINS.get((int) values[i]), (long) values[i + 1], values[i + 2]));
        }
        return new Selection(values[0], values[1], values[2], clones);
    }

    static void write(Packet packet, Instanton one) {
        packet.add(one.value(), one.action(), one.multiplier(), one.residual(), one.curvature(), one.ways())
                .addAll(one.controls(), Packet::add);
    }

    static Instanton instanton(Packet packet) {
        double[] values = packet.next();
        return new Instanton(
                values[0], values[1], values[2], values[3], values[4], (int) values[5], packet.nextAll(Packet::next));
    }

    private static void write(Packet packet, Replicate replicate) {
        packet.add(replicate.probabilities())
                .add(replicate.ancestors())
                .add((double) replicate.steps())
                .addAll(replicate.selections(), Packings::write)
                .addAll(
                        replicate.ancestry().stream().toList(),
                        (into, tree) -> into.add(tree.times())
                                .addIndices(tree.ancestors())
                                .addRows(tree.paths())
                                .addRows(tree.meanPaths()));
    }

    private static Replicate replicate(Packet packet) {
        return new Replicate(
                packet.next(),
                packet.next(),
                (long) packet.next()[0],
                packet.nextAll(Packings::selection),
                packet
                        .nextAll(
                                from -> new Ancestry(from.next(), from.nextIndices(), from.nextRows(), from.nextRows()))
                        .stream()
                        .findFirst());
    }
}
