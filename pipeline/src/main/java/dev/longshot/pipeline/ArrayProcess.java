package dev.longshot.pipeline;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A program whose states are arrays that travel with each request, so that Longshot can perturb them and learn from them. */
final class ArrayProcess extends ProcessSimulator {
    /** The observable that came with a state, for as long as the state has these values. */
    private record Known(double[] values, double observable) {}

    /** Arrays are keys by identity. It saves a request after every advance. */
    private final Map<double[], Known> known = Collections.synchronizedMap(new WeakHashMap<>());

    ArrayProcess(ChildPool children, int batch) {
        super(children, batch);
    }

    @Override
    public int dimension() {
        return children.greeting().dimension();
    }

    @Override
    public Symmetry symmetry() {
        return children.greeting().symmetry();
    }

    @Override
    public List<double[]> startAll(List<Seed> seeds) {
        List<double[]> states =
                seeds.stream().map(seed -> new double[dimension()]).toList();
        update(states, "start", "", seeds.stream().map(ProcessSimulator::text).toList());
        return states;
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        update(
                states,
                "advance",
                from + " " + to,
                IntStream.range(0, states.size())
                        .mapToObj(i -> text(noise.apply(i)) + " " + text(states.get(i)))
                        .toList());
    }

    @Override
    public double[] observeAll(List<double[]> states) {
        double[] observables = states.stream()
                .mapToDouble(state -> {
                    Known last = known.get(state);
                    return last != null && Arrays.equals(last.values(), state) ? last.observable() : Double.NaN;
                })
                .toArray();
        int[] unknown = IntStream.range(0, observables.length)
                .filter(i -> Double.isNaN(observables[i]))
                .toArray();
        for (int first = 0; first < unknown.length; first += batch()) {
            int[] part = Arrays.copyOfRange(unknown, first, Math.min(unknown.length, first + batch()));
            List<double[]> replies = children.ask(
                    "observe",
                    "",
                    Arrays.stream(part).mapToObj(i -> text(states.get(i))).toList(),
                    (i, line) -> Protocol.numbers(line, 1));
            for (int k = 0; k < part.length; k++) {
                observables[part[k]] = replies.get(k)[0];
                known.put(states.get(part[k]), new Known(states.get(part[k]).clone(), replies.get(k)[0]));
            }
        }
        return observables;
    }

    private void update(List<double[]> states, String verb, String settings, List<String> lines) {
        List<double[]> replies =
                children.ask(verb, settings, lines, (i, line) -> Protocol.numbers(line, 1 + dimension()));
        for (int i = 0; i < states.size(); i++) {
            System.arraycopy(replies.get(i), 1, states.get(i), 0, dimension());
            known.put(states.get(i), new Known(states.get(i).clone(), replies.get(i)[0]));
        }
    }

    private static String text(double[] state) {
        return Arrays.stream(state).mapToObj(Numbers::exact).collect(Collectors.joining(" "));
    }
}
