package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.SPECIES;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.Lanes.place;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;

/** {@link Vorticity} with one particle in each SIMD lane. A block stays in Fourier space for all the steps of a call. */
final class VectorKolmogorovKernel implements Kernel {
    /** A mode's row of a stage's table. Eleven are used. */
    private static final int FACTORS = 16;

    private final int points;
    private final PlaneFft fft;

    /** Where each mode lies in the plane, and where its conjugate does. */
    private final int[] plus;

    private final int[] minus;

    /** The places of the modes that are dropped. */
    private final int[] dropped;

    private final double[][] stages;

    /** Blocks that no thread is using. */
    private final Queue<Block> idle = new ConcurrentLinkedQueue<>();

    VectorKolmogorovKernel(Vorticity equation) {
        points = equation.points();
        fft = new PlaneFft(points, equation.highest());
        List<Vorticity.Mode> modes = equation.modes().stream()
                .sorted(Comparator.comparingInt(mode -> fft.mode(mode.y(), mode.x())))
                .toList();
        plus = modes.stream().mapToInt(mode -> fft.mode(mode.y(), mode.x())).toArray();
        minus = modes.stream().mapToInt(mode -> fft.mode(-mode.y(), -mode.x())).toArray();
        Set<Integer> kept = IntStream.concat(Arrays.stream(plus), Arrays.stream(minus))
                .boxed()
                .collect(Collectors.toSet());
        dropped = IntStream.range(0, points * points)
                .map(j -> fft.point(j / points, j % points))
                .filter(place -> !kept.contains(place))
                .toArray();
        stages = IntStream.range(0, Vorticity.STAGES)
                .mapToObj(stage -> modes.stream()
                        .flatMapToDouble(mode -> Arrays.stream(row(mode, equation.stage(stage, mode))))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static double[] row(Vorticity.Mode mode, Vorticity.Stage stage) {
        double[] row = Arrays.copyOf(
                new double[] {mode.alongX(), mode.alongY(), mode.ofSquares(), mode.ofProduct(), mode.force()}, FACTORS);
        System.arraycopy(stage.sum(), 0, row, 5, 3);
        System.arraycopy(stage.next(), 0, row, 8, 3);
        return row;
    }

    @Override
    public void advance(List<double[]> states, int steps) {
        Block block = Objects.requireNonNullElseGet(idle.poll(), Block::new);
        for (int first = 0; first < states.size() && steps > 0; first += WIDTH) {
            block.gather(states, first);
            block.enter.run(1);
            block.step.run(steps);
            block.leave.run(1);
            block.scatter(states, first);
        }
        idle.add(block);
    }

    private final class Block {
        /** Between stages, the modes of u + iv at the point where the next slope is taken. */
        private final double[] plane = fft.block();

        private final double[] values = Lanes.block(2 * plus.length);
        private final double[] sums = Lanes.block(2 * plus.length);
        private final Passes enter;
        private final Passes step;
        private final Passes leave;

        Block() {
            List<Runnable> passes = new ArrayList<>(fft.forward(plane));
            passes.add(this::begin);
            enter = new Passes(passes);
            passes.clear();
            for (int stage = 0; stage < stages.length; stage++) {
                double[] table = stages[stage];
                double[] target = stage == stages.length - 1 ? values : sums;
                passes.add(this::clear);
                passes.addAll(fft.square(plane));
                passes.add(() -> update(plane, plus, minus, table, values, sums, target));
            }
            step = new Passes(passes);
            leave = new Passes(Stream.concat(Stream.<Runnable>of(this::clear, this::end), fft.backward(plane).stream())
                    .toList());
        }

        /** Spare lanes repeat the last state. */
        void gather(List<double[]> states, int first) {
            Arrays.fill(plane, 0);
            Arrays.fill(sums, 0);
            for (int row = 0; row < points; row++) {
                for (int lane = 0; lane < WIDTH; lane++) {
                    double[] state = states.get(Math.min(first + lane, states.size() - 1));
                    int start = fft.point(row, 0) + lane;
                    for (int column = 0; column < points; column++) {
                        plane[start + column * COMPLEX] = state[row * points + column];
                    }
                }
            }
        }

        void scatter(List<double[]> states, int first) {
            for (int row = 0; row < points; row++) {
                for (int lane = 0; lane < Math.min(WIDTH, states.size() - first); lane++) {
                    double[] state = states.get(first + lane);
                    int start = fft.point(row, 0) + lane;
                    for (int column = 0; column < points; column++) {
                        state[row * points + column] = plane[start + column * COMPLEX];
                    }
                }
            }
        }

        /** Takes the kept modes out of the vorticity's transform, and leaves those of the velocity. */
        private void begin() {
            double share = 1.0 / points / points;
            double[] table = stages[0];
            for (int m = 0; m < plus.length; m++) {
                int p = place(plus[m]), q = place(minus[m]), own = place(START + m * COMPLEX);
                DoubleVector re = load(plane, p).mul(share),
                        im = load(plane, p + WIDTH).mul(share);
                re.intoArray(values, own);
                im.intoArray(values, own + WIDTH);
                DoubleVector kx = all(table[FACTORS * m]), ky = all(table[FACTORS * m + 1]);
                DoubleVector a = re.mul(kx), b = im.mul(ky), c = im.mul(kx), d = re.mul(ky);
                a.sub(b).intoArray(plane, p);
                c.add(d).intoArray(plane, p + WIDTH);
                a.add(b).neg().intoArray(plane, q);
                c.sub(d).intoArray(plane, q + WIDTH);
            }
        }

        /** Puts in the modes of a field whose real part is the vorticity. */
        private void end() {
            DoubleVector zero = all(0);
            for (int m = 0; m < plus.length; m++) {
                int p = place(plus[m]), q = place(minus[m]), own = place(START + m * COMPLEX);
                load(values, own).mul(2).intoArray(plane, p);
                load(values, own + WIDTH).mul(2).intoArray(plane, p + WIDTH);
                zero.intoArray(plane, q);
                zero.intoArray(plane, q + WIDTH);
            }
        }

        private void clear() {
            DoubleVector zero = all(0);
            for (int place : dropped) {
                zero.intoArray(plane, place(place));
                zero.intoArray(plane, place(place) + WIDTH);
            }
        }
    }

    /** One stage for every mode: its slope from the plane, the sums, and its velocity back into the plane. */
    private static void update(
            double[] z, int[] plus, int[] minus, double[] table, double[] w, double[] sums, double[] target) {
        for (int m = 0; m < plus.length; m++) {
            int p = place(plus[m]), q = place(minus[m]), own = place(START + m * COMPLEX), t = FACTORS * m;
            DoubleVector kx = broadcast(SPECIES, table[t]), ky = broadcast(SPECIES, table[t + 1]);
            DoubleVector pr = fromArray(SPECIES, z, p), pi = fromArray(SPECIES, z, p + WIDTH);
            DoubleVector qr = fromArray(SPECIES, z, q), qi = fromArray(SPECIES, z, q + WIDTH);
            DoubleVector a = broadcast(SPECIES, table[t + 2]), b = broadcast(SPECIES, table[t + 3]);
            DoubleVector fr = pr.add(qr).fma(a, pi.add(qi).fma(b, broadcast(SPECIES, table[t + 4])));
            DoubleVector fi = pi.sub(qi).fma(a, qr.sub(pr).mul(b));
            DoubleVector wr = fromArray(SPECIES, w, own), wi = fromArray(SPECIES, w, own + WIDTH);
            DoubleVector c = broadcast(SPECIES, table[t + 7]);
            a = broadcast(SPECIES, table[t + 5]);
            b = broadcast(SPECIES, table[t + 6]);
            DoubleVector sr = fromArray(SPECIES, sums, own).fma(a, wr.fma(b, fr.mul(c)));
            DoubleVector si = fromArray(SPECIES, sums, own + WIDTH).fma(a, wi.fma(b, fi.mul(c)));
            sr.intoArray(target, own);
            si.intoArray(target, own + WIDTH);
            a = broadcast(SPECIES, table[t + 8]);
            b = broadcast(SPECIES, table[t + 9]);
            c = broadcast(SPECIES, table[t + 10]);
            DoubleVector re = sr.fma(a, wr.fma(b, fr.mul(c))), im = si.fma(a, wi.fma(b, fi.mul(c)));
            a = re.mul(kx);
            b = im.mul(ky);
            c = im.mul(kx);
            DoubleVector d = re.mul(ky);
            a.sub(b).intoArray(z, p);
            c.add(d).intoArray(z, p + WIDTH);
            a.add(b).neg().intoArray(z, q);
            c.sub(d).intoArray(z, q + WIDTH);
        }
    }
}
