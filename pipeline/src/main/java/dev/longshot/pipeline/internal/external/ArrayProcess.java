package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** A program whose states are arrays that travel with each request, so that Longshot can perturb them and learn from them. */
public final class ArrayProcess extends ProcessSimulator {
    /** What came with a state: its observable, and its values as they were written. It holds while the state has these values. */
    private record Known(double[] values, double observable, String text) {}

    /** Arrays are keys by identity. It saves a request after every advance, and the writing of numbers before the next. */
    private final Map<double[], Known> known = Collections.synchronizedMap(new WeakHashMap<>());

    private final boolean mayBlowUp;
    private final Optional<StateShape> shape;

    /** Only an emulator may blow up, and reply with NaN. */
    public ArrayProcess(ChildPool children, int batch, boolean mayBlowUp, Optional<StateShape> shape) {
        super(children, batch);
        this.shape = shape;
        this.mayBlowUp = mayBlowUp;
    }

    @Override
    public Optional<StateShape> stateShape() {
        return shape;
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
        update(states, "advance", from + " " + to, lines(states, noise));
    }

    @Override
    public double[] observeAll(List<double[]> states) {
        double[] observables = Vectors.of(
                states, state -> recalled(state).map(Known::observable).orElse(Double.NaN));
        int[] unknown = IntStream.range(0, observables.length)
                .filter(i -> Double.isNaN(observables[i]))
                .toArray();
        for (int first = 0; first < unknown.length; first += batch()) {
            int[] part = Arrays.copyOfRange(unknown, first, Math.min(unknown.length, first + batch()));
            List<String> texts =
                    Arrays.stream(part).mapToObj(i -> text(states.get(i))).toList();
            List<Double> replies = children.ask("observe", "", texts, (i, line) -> numbers(line, 1)[0]);
            for (int k = 0; k < part.length; k++) {
                observables[part[k]] = replies.get(k);
                known.put(states.get(part[k]), new Known(states.get(part[k]).clone(), replies.get(k), texts.get(k)));
            }
        }
        return observables;
    }

    @Override
    public double[] copy(double[] state) {
        double[] copy = state.clone();
        recalled(state).ifPresent(same -> known.put(copy, same));
        return copy;
    }

    private void update(List<double[]> states, String verb, String settings, List<String> lines) {
        List<Known> replies = children.ask(verb, settings, lines, (i, line) -> {
            double[] numbers = numbers(line, 1 + dimension());
            return new Known(
                    Arrays.copyOfRange(numbers, 1, numbers.length),
                    numbers[0],
                    line.substring(StringUtils.indexOfAny(line, " \t\r\f") + 1));
        });
        for (int i = 0; i < states.size(); i++) {
            System.arraycopy(replies.get(i).values(), 0, states.get(i), 0, dimension());
            known.put(states.get(i), replies.get(i));
        }
    }

    private double[] numbers(String line, int count) throws Protocol.Fault {
        return mayBlowUp ? Protocol.numbersOrBlowUp(line, count) : Protocol.numbers(line, count);
    }

    private Optional<Known> recalled(double[] state) {
        return Optional.ofNullable(known.get(state)).filter(last -> Arrays.equals(last.values(), state));
    }

    @Override
    String text(double[] state) {
        return recalled(state).map(Known::text).orElseGet(() -> StringUtils.join(state, ' '));
    }
}
