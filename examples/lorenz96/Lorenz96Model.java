import dev.longshot.dynamics.Model;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Lorenz 96 in 32 dimensions, by the midpoint rule. */
public final class Lorenz96Model implements Model {
    private static final int SIZE = 32;

    @Override
    public int steps() {
        return 1270;
    }

    @Override
    public double timeStep() {
        return 0.001;
    }

    @Override
    public double[] start(RandomGenerator random) {
        double[] x = new double[SIZE];
        Arrays.setAll(x, j -> random.nextGaussian());
        return x;
    }

    @Override
    public void step(double[] x, int step, RandomGenerator random) {
        double[] middle = x.clone();
        push(x, timeStep() / 2, middle);
        push(middle, timeStep(), x);
    }

    @Override
    public double observe(double[] x) {
        return Arrays.stream(x).map(value -> value * value).sum() / (2 * SIZE);
    }

    private static void push(double[] at, double time, double[] x) {
        for (int j = 0; j < SIZE; j++) {
            x[j] += time * ((at[(j + 1) % SIZE] - at[(j + SIZE - 2) % SIZE]) * at[(j + SIZE - 1) % SIZE] - at[j] + 256);
        }
    }
}
