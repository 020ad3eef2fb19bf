package dev.longshot.sampling;

import java.util.List;
import java.util.Optional;

/**
 * One independent run of an estimator. It is plain data, so it can be stored or made on another machine.
 *
 * @param probabilities its estimate for each threshold of the event
 * @param ancestors for each, the effective number of initial particles whose descendants carry it
 * @param steps the particle-steps that it took
 * @param selections its selections; none for Monte Carlo
 * @param ancestry kept for a splitter's first replicates
 */
public record Replicate(
        double[] probabilities,
        double[] ancestors,
        long steps,
        List<Selection> selections,
        Optional<Ancestry> ancestry) {
    /** This layout is a file format. */
    static final Packing<Replicate> PACKING = new Packing<>(Replicate::write, Replicate::read, Replicate::steps);

    public Replicate {
        selections = List.copyOf(selections);
    }

    private static void write(Packet packet, Replicate replicate) {
        packet.add(replicate.probabilities())
                .add(replicate.ancestors())
                .add((double) replicate.steps())
                .addAll(replicate.selections(), Selection::write)
                .addAll(replicate.ancestry().stream().toList(), Ancestry::write);
    }

    private static Replicate read(Packet packet) {
        return new Replicate(
                packet.next(),
                packet.next(),
                (long) packet.next()[0],
                packet.nextAll(Selection::read),
                packet.nextAll(Ancestry::read).stream().findFirst());
    }
}
