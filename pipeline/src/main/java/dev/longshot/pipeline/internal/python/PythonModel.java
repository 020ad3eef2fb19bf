package dev.longshot.pipeline.internal.python;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.dynamics.internal.Autonomous;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.pipeline.internal.external.ExternalSimulator;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.internal.emulation.StateMap;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * A model whose three methods live in a Python program. Longshot makes all the draws. Its steps are not told the time, so states at
 * different times can share a batch.
 */
public final class PythonModel implements ExternalSimulator, Diagnosed, Autonomous {
    /** A batch of this many values spreads the cost of a call to NumPy, and its temporary arrays still fit a cache. */
    private static final int BATCH_VALUES = 1 << 13;

    private static final int LEAST_BATCH = 16;
    private static final int MOST_BATCH = 4_096;

    /** The draws in one request. */
    private static final int MOST_DRAWS = 1 << 20;

    /** The values of a state that a message quotes. */
    private static final int QUOTED = 6;

    /** Where a batch's draws come from. They are asked for in the order of the steps. */
    interface Noise {
        double draw(int state, int step, int index);
    }

    /** A reply, which holds the observables and then the states. */
    private record Reply(int count, double[] values) {
        boolean holds(double[] states) {
            return Arrays.equals(values, count, values.length, states, 0, states.length);
        }
    }

    /** An advance in which a state stopped being finite, with what is needed to take it again. */
    private record Divergence(List<double[]> states, double[] before, int from, int to, IntFunction<Seed> noise) {}

    private final Link link;
    private final String name;
    private final String code;
    private final Protocol.Introduction introduction;
    private final int batch;
    private final Optional<StateShape> shape;

    /** The steps that one call of its {@code emulate} covers, if it has that method. */
    private final Optional<Integer> emulatedSteps;

    /** The observables come with every reply, which spares the request for them that nearly always follows. */
    @SuppressWarnings("ThreadLocalUsage") // A reply is of one model.
    private final ThreadLocal<Reply> latest = ThreadLocal.withInitial(() -> new Reply(0, new double[0]));

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Optional<Divergence>> divergence = ThreadLocal.withInitial(Optional::empty);

    /** Connects to the program, and reads the keys of a {@code system} section. */
    public PythonModel(Section section, Function<Protocol.Greeting, Optional<StateShape>> shaping) {
        link = Link.open(section.key("type"));
        name = section.get("name", Kind.TEXT, "the model");
        List<String> lines = link.describe();
        code = lines.get(0);
        emulatedSteps = lines.size() > 2 ? Optional.of(Integer.parseInt(lines.get(1))) : Optional.empty();
        try {
            introduction = Protocol.introduction(lines.get(lines.size() - 1));
        } catch (Protocol.Fault fault) {
            throw section.key("type").error("the Python program has no model that can be used: " + fault.getMessage());
        }
        shape = shaping.apply(introduction.greeting());
        int least = Math.max(1, Math.min(LEAST_BATCH, MOST_DRAWS / dimension()));
        int cached = Math.min(MOST_BATCH, BATCH_VALUES / dimension());
        batch = section.get("batch", Kind.count(1, 100_000), Math.max(least, cached));
    }

    public String name() {
        return name;
    }

    /** What decides its runs, as far as can be seen. */
    public String fingerprint() {
        return Hashes.ofValues(
                code, introduction.greeting(), introduction.startDraws(), introduction.stepDraws(), batch);
    }

    @Override
    public Protocol.Greeting greeting() {
        return introduction.greeting();
    }

    @Override
    public int batch() {
        return batch;
    }

    @Override
    public Optional<StateShape> stateShape() {
        return shape;
    }

    @Override
    public List<double[]> startAll(List<Seed> seeds) {
        List<double[]> states = begin(seeds.size(), streams(seeds.size(), introduction.startDraws(), seeds::get));
        for (double[] state : states) {
            if (!finite(state)) {
                throw new BlowUpException(name + ".start returned " + quoted(state));
            }
        }
        return states;
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        double[] before = flat(states, 0);
        move(states, from, to, streams(states.size(), introduction.stepDraws(), noise));
        boolean finite = states.stream().allMatch(PythonModel::finite);
        divergence.set(
                finite ? Optional.empty() : Optional.of(new Divergence(List.copyOf(states), before, from, to, noise)));
    }

    @Override
    public double[] observeAll(List<double[]> states) {
        double[] flat = flat(states, 0);
        Reply known = latest.get();
        double[] observables = known.holds(flat)
                ? Arrays.copyOf(known.values, known.count)
                : states.isEmpty() ? new double[0] : link.ask(Link.Verb.OBSERVE, states.size(), 0, flat);
        // An observable need not look at all of a state, and a comparison hides a NaN.
        Arrays.setAll(observables, i -> finite(states.get(i)) ? observables[i] : Double.NaN);
        return observables;
    }

    @Override
    public Optional<Draws> draws() {
        return introduction.startDraws() + (long) introduction.stepDraws() * steps() > Integer.MAX_VALUE
                ? Optional.empty()
                : Optional.of(new PythonDraws(this, introduction.startDraws(), introduction.stepDraws()));
    }

    /** Its method {@code score}. */
    @Override
    public Optional<Guide> guide() {
        return introduction.guidance().map(offered -> new Guide() {
            @Override
            public Guide.Kind guideKind() {
                return offered.kind();
            }

            @Override
            public double guide(double[] state, int step) {
                return guideAll(List.of(state), step)[0];
            }

            @Override
            public double[] guideAll(List<double[]> states, int step) {
                return states.isEmpty()
                        ? new double[0]
                        : link.ask(Link.Verb.SCORE, states.size(), step, flat(states, 0));
            }
        });
    }

    /** Its method {@code emulate}. */
    public Optional<ArraySimulator> emulator() {
        return emulatedSteps.map(stride -> new StateMap(this, stride) {
            @Override
            public int batch() {
                return batch;
            }

            @Override
            protected void apply(List<double[]> states, int times) {
                double[] later = link.ask(Link.Verb.EMULATE, states.size(), times, flat(states, 0));
                for (int i = 0; i < states.size(); i++) {
                    System.arraycopy(later, i * dimension(), states.get(i), 0, dimension());
                }
            }
        });
    }

    @Override
    public Optional<String> fault(double[] state) {
        if (finite(state)) {
            return diagnosis(state, 0, 0, (only, step, index) -> 0);
        }
        Optional<String> found = divergence.get().flatMap(last -> diagnosis(last, state));
        return found.or(() -> Optional.of(name + ".step returned " + quoted(state)));
    }

    @Override
    public void close() {
        link.close();
    }

    /** New states. Their draws are those of the step −1. */
    List<double[]> begin(int count, Noise noise) {
        List<double[]> states =
                Stream.generate(() -> new double[dimension()]).limit(count).toList();
        int width = introduction.startDraws();
        double[] draws = new double[count * width];
        Arrays.setAll(draws, k -> noise.draw(k / width, -1, k % width));
        if (count > 0) {
            accept(link.ask(Link.Verb.START, count, 0, draws), states);
        }
        return states;
    }

    /** Advances states in place. */
    void move(List<double[]> states, int from, int to, Noise noise) {
        int count = states.size();
        int width = introduction.stepDraws();
        for (int at = from; at < to && count > 0; ) {
            int steps = width == 0 ? to - at : Math.max(1, Math.min(to - at, MOST_DRAWS / count / width));
            double[] request = flat(states, steps * count * width);
            int next = count * dimension();
            for (int step = at; width > 0 && step < at + steps; step++) {
                for (int state = 0; state < count; state++) {
                    for (int index = 0; index < width; index++) {
                        request[next++] = noise.draw(state, step, index);
                    }
                }
            }
            accept(link.ask(Link.Verb.ADVANCE, count, steps, request), states);
            at += steps;
        }
    }

    /** Takes one state's steps again, one at a time, to name the call that first gave a value which is not finite. */
    Optional<String> diagnosis(double[] start, int from, int to, Noise noise) {
        double[] state = start.clone();
        for (int step = from; step < to && finite(state); step++) {
            String before = quoted(state);
            move(List.of(state), step, step + 1, noise);
            if (!finite(state)) {
                return Optional.of(name + ".step returned " + quoted(state) + " for the state " + before + ", at time "
                        + Numbers.brief(step * timeStep()));
            }
        }
        if (!finite(state)) {
            return Optional.of(name + ".start returned " + quoted(state));
        }
        double observable = observe(state);
        return Double.isFinite(observable)
                ? Optional.empty()
                : Optional.of(name + ".observe returned " + observable + " for the state " + quoted(state));
    }

    private Optional<String> diagnosis(Divergence last, double[] state) {
        int i = last.states.indexOf(state);
        if (i < 0) {
            return Optional.empty();
        }
        double[] before = Arrays.copyOfRange(last.before, i * dimension(), (i + 1) * dimension());
        return diagnosis(before, last.from, last.to, streams(1, introduction.stepDraws(), only -> last.noise.apply(i)));
    }

    private void accept(double[] reply, List<double[]> states) {
        for (int i = 0; i < states.size(); i++) {
            System.arraycopy(reply, states.size() + i * dimension(), states.get(i), 0, dimension());
        }
        latest.set(new Reply(states.size(), reply));
    }

    /** The states' values, and room for more. */
    private double[] flat(List<double[]> states, int more) {
        double[] values = new double[states.size() * dimension() + more];
        for (int i = 0; i < states.size(); i++) {
            System.arraycopy(states.get(i), 0, values, i * dimension(), dimension());
        }
        return values;
    }

    private static Noise streams(int count, int width, IntFunction<Seed> seeds) {
        ContinuousSampler[] normals = new ContinuousSampler[width == 0 ? 0 : count];
        Arrays.setAll(
                normals,
                i -> ZigguratSampler.NormalizedGaussian.of(seeds.apply(i).random()));
        return (state, step, index) -> normals[state].sample();
    }

    private static boolean finite(double[] state) {
        for (double value : state) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    /** Its first values, and the first that is not finite if that comes later. */
    private static String quoted(double[] state) {
        String end = state.length > QUOTED ? ", ...]" : "]";
        String head =
                Arrays.stream(state).limit(QUOTED).mapToObj(Numbers::brief).collect(Collectors.joining(", ", "[", end));
        int first = IntStream.range(0, state.length)
                .filter(j -> !Double.isFinite(state[j]))
                .findFirst()
                .orElse(0);
        return first < QUOTED ? head : head + " with " + state[first] + " in column " + first;
    }
}
