package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.Causes;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.reliability.LimitState;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * The inputs at which a surrogate is sure that nothing happens. True runs search them for causes of the event, by a method that takes
 * nothing from the surrogate but where it need not look.
 *
 * @param boundaries one for each threshold
 */
record BlindRegion(Inputs inputs, List<Boundary> boundaries, Goal goal) {
    /** The surrogate is sure where it gives the event less than this chance. */
    static final double SURE = 1e-3;

    /** With fewer runs than this, only single inputs are tried. */
    private static final int FEWEST_FOR_SETS = 120;

    private static final Workers ALONE = Workers.of(1);

    private static final Packing<Stage.Done<Causes>> PACKING = new Packing<>(
            (packet, done) -> packet.addRows(done.value().means())
                    .addRows(done.value().widths())
                    .add(done.value().probabilities())
                    .add(done.value().complete() ? 1 : 0)
                    .add((double) done.steps()),
            packet -> new Stage.Done<>(
                    new Causes(packet.nextRows(), packet.nextRows(), packet.next(), 0, packet.next()[0] > 0),
                    (long) packet.next()[0]),
            Stage.Done::steps);

    /** The causes in it, with the runs that were made. */
    Stage.Done<Causes> search(BlackBox box, int allowance, Seed seed, Workers workers) {
        return workers.ledger().once(seed, PACKING, () -> {
            AtomicLong made = new AtomicLong();
            BlackBox counted = (point, stream) -> {
                made.incrementAndGet();
                return box.output(point, stream);
            };
            LimitState margins = new LimitState(
                    inputs.dimension(),
                    draws -> Vectors.of(draws, one -> margin(counted, one, seed)),
                    inputs::correlate);
            PerformanceFunction system = PerformanceFunction.of(margins, Event.Side.UPPER, 1);
            Workers unkept = workers.keeping(Ledger.NONE);
            Stage.Done<Causes> found = allowance < FEWEST_FOR_SETS
                    ? Causes.single(system, 0, allowance, seed, unkept)
                    : Causes.all(system, 0, allowance, seed, unkept);
            return new Stage.Done<>(found.value(), made.get());
        });
    }

    /** How far a run goes beyond the mildest threshold that the surrogate is sure it does not reach. Where there is none, no run is made. */
    private double margin(BlackBox box, double[] draws, Seed seed) {
        double[][] scaled = {Inputs.clamped(inputs.scaledFromScores(draws))};
        double[] point = inputs.experiment(scaled[0]);
        int sign = goal.side().sign();
        OptionalDouble height = IntStream.range(0, boundaries.size())
                .filter(level -> boundaries.get(level)
                                .chancesBeyond(
                                        sign,
                                        scaled,
                                        boundaries.get(level).best().marginals(scaled, ALONE),
                                        Correction.CAUTION)[0]
                        < SURE)
                .mapToDouble(level -> sign * goal.thresholds().get(level))
                .min();
        if (height.isEmpty() || inputs.violation(point) > 0) {
            return Double.NaN;
        }
        return sign * box.output(point, seed.child(Arrays.hashCode(draws))) - height.getAsDouble();
    }
}
