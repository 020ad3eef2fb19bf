package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Packet;
import dev.longshot.sampling.internal.paths.PathPoint;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.PrimitiveIterator;

/** Takes a run to another machine and back. Its past stays at home, and only what the move adds to that comes back. */
public final class SentRuns {
    private SentRuns() {}

    public static void send(Run run, Packet packet) {
        present(run, packet);
        packet.add(run.trace == null ? -1 : run.trace.at(), run.kept == null ? 0 : 1);
    }

    /** The run, with an empty point in place of each past that it has. */
    public static Run receive(Packet packet) {
        Run run = new Run(new double[0], 0);
        restore(run, packet);
        double[] pasts = packet.next();
        run.trace = pasts[0] < 0 ? null : new Run.Trace(pasts[0], new double[0], null);
        run.kept = pasts[1] == 0 ? null : new PathPoint(0, 0, new double[0], false, null);
        return run;
    }

    public static void sendBack(Run run, Packet packet) {
        present(run, packet);
        Deque<double[]> arrivals = new ArrayDeque<>();
        for (Run.Arrival arrival = run.arrival; arrival != null; arrival = arrival.earlier()) {
            arrivals.push(new double[] {arrival.level(), arrival.at(), arrival.overshoot()});
        }
        Deque<Run.Trace> trace = new ArrayDeque<>();
        for (Run.Trace point = run.trace; point != null && point.earlier() != null; point = point.earlier()) {
            trace.push(point);
        }
        packet.addRows(arrivals.toArray(double[][]::new))
                .addAll(
                        List.copyOf(trace),
                        (into, point) -> into.add(point.at()).add(point.values()))
                .addAll(
                        run.kept == null
                                ? List.<PathPoint>of()
                                : run.kept.path().stream().skip(1).toList(),
                        (into, point) -> into.add(point.step(), point.observable(), point.regular() ? 1 : 0)
                                .add(point.state()));
    }

    public static void takeBack(Run run, Packet packet) {
        restore(run, packet);
        for (double[] arrival : packet.nextRows()) {
            run.arrival = new Run.Arrival((int) arrival[0], arrival[1], arrival[2], run.arrival);
        }
        for (int left = (int) packet.next()[0]; left > 0; left--) {
            run.trace = new Run.Trace(packet.next()[0], packet.next(), run.trace);
        }
        for (int left = (int) packet.next()[0]; left > 0; left--) {
            double[] point = packet.next();
            run.kept = new PathPoint(point[0], point[1], packet.next(), point[2] != 0, run.kept);
        }
    }

    @SuppressWarnings("EnumOrdinal") // Both ends run the same code.
    private static void present(Run run, Packet packet) {
        packet.add(run.state)
                .add(run.window)
                .add(run.left)
                .add(
                        run.fate.ordinal(),
                        run.at,
                        run.observable,
                        run.instant,
                        run.integral,
                        run.perturbed ? 1 : 0,
                        run.present,
                        run.fall,
                        run.sum,
                        run.height,
                        run.reached,
                        run.keptAgain);
    }

    @SuppressWarnings("EnumOrdinal")
    private static void restore(Run run, Packet packet) {
        run.state = packet.next();
        run.window = packet.next();
        run.left = packet.next();
        PrimitiveIterator.OfDouble next = Arrays.stream(packet.next()).iterator();
        run.fate = Run.Fate.values()[(int) next.nextDouble()];
        run.at = next.nextDouble();
        run.observable = next.nextDouble();
        run.instant = next.nextDouble();
        run.integral = next.nextDouble();
        run.perturbed = next.nextDouble() != 0;
        run.present = next.nextDouble();
        run.fall = next.nextDouble();
        run.sum = next.nextDouble();
        run.height = next.nextDouble();
        run.reached = (int) next.nextDouble();
        run.keptAgain = next.nextDouble();
    }
}
