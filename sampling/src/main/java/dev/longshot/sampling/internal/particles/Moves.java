package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.along.SentRuns;
import dev.longshot.sampling.internal.plan.Relay;
import dev.longshot.sampling.internal.plan.Segmented;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Takes a population from one stop to the next, in batches: on this machine's threads, on a cluster, or as one round of jobs. The bits are
 * the same.
 */
final class Moves {
    private final Batches batches;
    private final PathRules rules;
    private final Timetable timetable;
    private final Optional<UnaryOperator<List<Packet>>> cluster;

    Moves(Batches batches, Timetable timetable, Seed key) {
        this.batches = batches;
        this.timetable = timetable;
        rules = batches.rules();
        cluster = Relay.of(batches.workers().ledger(), key.child("moves"), this::serve);
    }

    /** The stop after a step. */
    double after(double at) {
        return rules.simulator instanceof Segmented jobs ? jobs.after(at) : timetable.after(at, rules.end);
    }

    /** Moves particles that all stand at a step, and gives the steps that this took. A job takes its whole round. */
    long move(List<Particle> particles, double from, double until, Seed seed) {
        if (cluster.isPresent()) {
            return onCluster(particles, from, until, seed);
        }
        long steps = batches.move(particles, (some, propagator) -> move(some, from, until, propagator), seed);
        return rules.simulator instanceof Segmented ? Math.round(particles.size() * (until - from)) : steps;
    }

    private void move(List<Particle> some, double from, double until, Propagator propagator) {
        Grid grid = timetable.grid();
        List<Run> runs = Particle.runs(some);
        for (int point = Math.max(grid.point(from) + 1, grid.point(timetable.first()) - timetable.remembered());
                timetable.remembered() > 0 && point <= grid.point(until);
                point++) {
            propagator.move(
                    runs,
                    rules.simulator instanceof Segmented ? Math.min(until, grid.step(point)) : grid.step(point),
                    Propagator.NEVER);
            for (Particle particle : some) {
                particle.integrals[point % particle.integrals.length] = particle.run.integral;
            }
        }
        propagator.move(runs, until, Propagator.NEVER);
    }

    private long onCluster(List<Particle> particles, double from, double until, Seed seed) {
        List<List<Particle>> parts = batches.parts(particles);
        List<Packet> results = cluster.orElseThrow()
                .apply(IntStream.range(0, parts.size())
                        .mapToObj(batch -> {
                            long own = seed.child(batch).value();
                            Packet packet = new Packet().add(from, until, (double) (own >> Integer.SIZE), (int) own);
                            return packet.addAll(
                                    parts.get(batch),
                                    (into, particle) -> SentRuns.send(particle.run, into.add(particle.integrals)));
                        })
                        .toList());
        long steps = 0;
        for (int batch = 0; batch < parts.size(); batch++) {
            Packet packet = results.get(batch);
            steps += (long) packet.next()[0];
            for (Particle particle : parts.get(batch)) {
                System.arraycopy(packet.next(), 0, particle.integrals, 0, particle.integrals.length);
                SentRuns.takeBack(particle.run, packet);
            }
        }
        batches.workers().done(steps);
        return steps;
    }

    /** A worker's side of that. */
    private Packet serve(Packet packet) {
        double[] head = packet.next();
        List<Particle> some = packet.nextAll(from -> {
            double[] integrals = from.next();
            return new Particle(SentRuns.receive(from), integrals);
        });
        Propagator propagator =
                batches.propagator(Seed.of((long) head[2] << Integer.SIZE | Integer.toUnsignedLong((int) head[3])));
        move(some, head[0], head[1], propagator);
        Packet result = new Packet().add((double) propagator.report());
        some.forEach(particle -> SentRuns.sendBack(particle.run, result.add(particle.integrals)));
        return result;
    }
}
