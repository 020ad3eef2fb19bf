package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** A simulator that is a user's program. Its two kinds differ in where a state lives. */
public abstract sealed class ProcessSimulator implements ExternalSimulator permits ArrayProcess, RestartProcess {
    /** The draws of one run, which must fit a line. */
    private static final int MOST_DRAWS = 1 << 20;

    final ChildPool children;
    private final int batch;

    ProcessSimulator(ChildPool children, int batch) {
        this.children = children;
        this.batch = batch;
    }

    /** A seed that fits the signed 32-bit integer of any language would repeat within a run, so it has 63 bits. */
    public static String text(Seed seed) {
        return String.valueOf(seed.value() >>> 1);
    }

    @Override
    public Protocol.Greeting greeting() {
        return children.greeting();
    }

    @Override
    public int batch() {
        return batch;
    }

    @Override
    public Optional<Draws> draws() {
        Protocol.Introduction said = children.introduction();
        long count = said.startDraws() + (long) said.stepDraws() * steps();
        return count == 0 || count > MOST_DRAWS
                ? Optional.empty()
                : Optional.of(new Replayed(children, (int) count, said.startDraws(), said.stepDraws()));
    }

    @Override
    public Optional<Guide> guide() {
        return children.introduction().guidance().map(offered -> new ProgramGuide(this, offered));
    }

    /** Lets one request keep this many copies of the program busy. */
    public void share(int threads) {
        children.share(threads);
    }

    /** A state as a request spells it. */
    abstract String text(double[] state);

    /** A request's lines, each with a seed and a state. */
    final List<String> lines(List<double[]> states, IntFunction<Seed> seeds) {
        return IntStream.range(0, states.size())
                .mapToObj(i -> text(seeds.apply(i)) + " " + text(states.get(i)))
                .toList();
    }

    @Override
    public void close() {
        children.close();
    }

    /** Runs by the request {@code replay}. */
    private record Replayed(ChildPool children, int count, int atStart, int perStep) implements Draws {
        @Override
        public double[] observables(List<double[]> draws) {
            return replay(draws, children.greeting().steps()).stream()
                    .mapToDouble(reply -> reply[0])
                    .toArray();
        }

        @Override
        public double[][][] states(List<double[]> draws, int[] steps) {
            List<List<double[]>> replies =
                    Arrays.stream(steps).mapToObj(step -> replay(draws, step)).toList();
            return IntStream.range(0, draws.size())
                    .mapToObj(run -> replies.stream()
                            .map(all -> Arrays.copyOfRange(all.get(run), 1, all.get(run).length))
                            .toArray(double[][]::new))
                    .toArray(double[][][]::new);
        }

        /** A request begins at the start, so every step is one more run up to it. */
        @Override
        public Cursor follow(List<double[]> draws, int horizon) {
            return new Cursor() {
                private List<double[]> replies = List.of();
                private long steps;

                @Override
                public List<double[]> at(int step, int[] runs) {
                    replies = replay(Arrays.stream(runs).mapToObj(draws::get).toList(), step);
                    steps += (long) step * runs.length;
                    return replies.stream()
                            .map(reply -> Arrays.copyOfRange(reply, 1, reply.length))
                            .toList();
                }

                @Override
                public Optional<double[]> observables() {
                    return Optional.of(
                            replies.stream().mapToDouble(reply -> reply[0]).toArray());
                }

                @Override
                public long steps() {
                    return steps;
                }
            };
        }

        @Override
        public double costOfFollowing(int horizon) {
            return horizon * (horizon + 1.0) / 2;
        }

        private List<double[]> replay(List<double[]> draws, int to) {
            List<String> lines = draws.stream()
                    .map(run -> StringUtils.join(run, ' ', 0, atStart + to * perStep))
                    .toList();
            int values = 1 + children.greeting().dimension();
            return children.ask(
                    "replay", String.valueOf(to), lines, (i, line) -> Protocol.numbersOrBlowUp(line, values));
        }
    }
}
