package dev.longshot.sampling;

import dev.longshot.sampling.internal.population.Strays;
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
    static final Packing<Replicate> PACKING = new Packing<>(
            (packet, one) -> write(packet, new Splitter.Finished(one, Strays.NONE)),
            packet -> read(packet).replicate(),
            Replicate::steps);

    /** The same layout, unless something was lost. */
    static final Packing<Splitter.Finished> WITH_LOSSES = new Packing<>(
            Replicate::write, Replicate::read, run -> run.replicate().steps());

    public Replicate {
        selections = List.copyOf(selections);
    }

    private static void write(Packet packet, Splitter.Finished run) {
        Replicate replicate = run.replicate();
        packet.add(replicate.probabilities())
                .add(replicate.ancestors())
                .add(run.losses().after((double) replicate.steps()))
                .addAll(replicate.selections(), Selection::write)
                .addAll(replicate.ancestry().stream().toList(), Ancestry::write);
    }

    private static Splitter.Finished read(Packet packet) {
        double[] probabilities = packet.next();
        double[] ancestors = packet.next();
        double[] numbers = packet.next();
        Replicate replicate = new Replicate(
                probabilities,
                ancestors,
                (long) numbers[0],
                packet.nextAll(Selection::read),
                packet.nextAll(Ancestry::read).stream().findFirst());
        return new Splitter.Finished(replicate, Strays.read(numbers, 1));
    }
}
