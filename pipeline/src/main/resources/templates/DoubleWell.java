import dev.longshot.dynamics.Model;
import java.util.Map;
import java.util.random.RandomGenerator;

/** A simulator for Longshot: a particle in a double well. */
public final class DoubleWell implements Model {
    private final double sigma;

    public DoubleWell(Map<String, Double> parameters) {
        sigma = parameters.get("sigma");
    }

    @Override
    public int steps() {
        return 100;
    }

    @Override
    public double timeStep() {
        return 0.05;
    }

    @Override
    public double[] start(RandomGenerator random) {
        return new double[] {-1};
    }

    @Override
    public void step(double[] x, int step, RandomGenerator random) {
        x[0] += timeStep() * (x[0] - x[0] * x[0] * x[0]) + sigma * Math.sqrt(timeStep()) * random.nextGaussian();
    }

    @Override
    public double observe(double[] x) {
        return x[0];
    }
}
