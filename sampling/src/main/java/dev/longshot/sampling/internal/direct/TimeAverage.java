package dev.longshot.sampling.internal.direct;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.Lineages;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Makes independent runs, and counts their visits to each level within a window of time. */
final class TimeAverage {

    /** The batches between the points at which a replicate can be saved. */
    private static final int BATCHES_PER_ROUND = 64;

    private final ArraySimulator simulator;
    private final Event levels;
    private final int[] steps;
    private final Contrasts contrasts;
    private final Workers workers;

    /** Reads each run at two or more steps, which rise to the horizon. */
    TimeAverage(ArraySimulator simulator, Event levels, int[] steps, Workers workers) {
        this.simulator = simulator;
        this.levels = levels;
        this.steps = steps;
        this.workers = workers;
        contrasts = new Contrasts(steps.length);
    }

    /** The visits, by replicate and then by level. */
    List<List<Visits>> replicates(int particles, int count, Seed seed) {
        Packing<List<Visits>> packing = new Packing<>(
                (packet, visits) -> packet.addAll(visits, Visits::write),
                this::read,
                visits -> (long) particles * simulator.steps());
        return workers.results(new Tasks<>(
                seed,
                count,
                1,
                packing,
                index -> replicate(
                        particles,
                        PathRecorder.of(workers.ledger(), index, count, particles, seed.child(index))
                                .map(paths -> paths.at(paths.keeping().among(steps))),
                        seed.child(index))));
    }

    /** The visits of no runs. */
    List<Visits> none() {
        return levels.thresholds().stream().map(level -> new Visits(contrasts)).toList();
    }

    private List<Visits> read(Packet packet) {
        return packet.nextAll(from -> Visits.read(from, contrasts));
    }

    private List<Visits> replicate(int particles, Optional<PathRecorder> recorder, Seed seed) {
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        Optional<Packet> saved = checkpoints.latest().map(Checkpoints.Saved::values);
        List<Visits> total = saved.map(this::read).orElseGet(this::none);
        int begun = saved.map(packet -> (int) packet.next()[0]).orElse(0);
        saved.filter(Packet::hasNext).ifPresent(packet -> recorder.ifPresent(paths -> paths.read(packet::next)));
        int batches = (particles - 1) / simulator.batch() + 1;
        for (int next = begun; next < batches; next += BATCHES_PER_ROUND) {
            int first = next;
            if (first > begun) {
                checkpoints.offer(() -> {
                    Packet packet = new Packet().addAll(total, Visits::write).add(first);
                    recorder.ifPresent(paths -> paths.write(List.of(), packet::add));
                    return new Checkpoints.Saved((long) first * simulator.batch() * simulator.steps(), packet);
                });
            }
            workers.map(Math.min(BATCHES_PER_ROUND, batches - first), i -> batch(first + i, particles, recorder, seed))
                    .forEach(found -> {
                        Visits.add(total, found.visits);
                        recorder.ifPresent(paths -> paths.add(found.paths));
                    });
        }
        recorder.ifPresent(paths -> paths.finish(1.0 / particles));
        checkpoints.finish();
        return total;
    }

    private record Batch(List<Visits> visits, PathSample paths) {}

    private Batch batch(int index, int particles, Optional<PathRecorder> recorder, Seed seed) {
        Optional<Lineages> lineages =
                recorder.filter(paths -> paths.follows(index)).map(Lineages::new);
        int first = index * simulator.batch();
        try {
            return new Batch(
                    Visits.of(
                            readings(Math.min(simulator.batch(), particles - first), lineages, seed.child(index)),
                            levels,
                            contrasts),
                    lineages.map(paths -> paths.ended(i -> (long) first + i, i -> 1))
                            .orElse(PathSample.EMPTY));
        } catch (SimulatorException e) {
            throw e.after(first);
        }
    }

    /** The observable of some new runs, by time and then by run. */
    private double[][] readings(int runs, Optional<Lineages> lineages, Seed seed) {
        List<double[]> states = simulator.startAll(
                IntStream.range(0, runs).mapToObj(seed.child("start")::child).toList());
        try {
            double[][] values = new double[steps.length][];
            Lineages.Segment segment = (from, to) -> {
                if (to > from) {
                    simulator.advance(states, from, to, seed.child("noise").child(from)::child);
                }
                workers.done((long) runs * (to - from));
                return observed(states, to);
            };
            lineages.ifPresent(paths -> paths.begin(observed(states, 0), states::get, run -> true));
            for (int k = 0; k < steps.length; k++) {
                int from = k == 0 ? 0 : steps[k - 1];
                values[k] = lineages.isPresent()
                        ? lineages.get().advance(from, steps[k], segment, states::get)
                        : segment.advance(from, steps[k]);
            }
            return values;
        } finally {
            states.forEach(simulator::release);
        }
    }

    private double[] observed(List<double[]> states, int step) {
        double[] values = simulator.observeAll(states);
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                Optional<String> cause =
                        simulator instanceof Diagnosed system ? system.fault(states.get(i)) : Optional.empty();
                throw cause.isPresent()
                        ? new BlowUpException(cause.get())
                        : new BlowUpException(values[i], step * simulator.timeStep());
            }
        }
        return values;
    }
}
