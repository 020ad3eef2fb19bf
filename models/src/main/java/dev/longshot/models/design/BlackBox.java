package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Formula;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** An experiment: a number for each choice of the inputs. It may be called from several threads at once. */
public interface BlackBox {
    /**
     * Runs the experiment.
     *
     * @param inputs one value for each input, in its own units and in the order of {@link Inputs#list}
     * @param seed this run's own, for a black box that is random
     * @return the output, or a value that is not finite if the run failed
     */
    double output(double[] inputs, Seed seed);

    /**
     * Runs an experiment that gives more than one number.
     *
     * @return its outputs, and then, if they are known, the standard error of each
     */
    default double[] outputs(double[] inputs, Seed seed) {
        return new double[] {output(inputs, seed)};
    }

    /**
     * An experiment that gives more than one number.
     *
     * @param outputs as {@link #outputs} gives them
     * @param joined takes those to the {@link #output} that the event is about, as {@link Limits#excess} does
     */
    static BlackBox of(BiFunction<double[], Seed, double[]> outputs, ToDoubleFunction<double[]> joined) {
        return new BlackBox() {
            @Override
            public double output(double[] inputs, Seed seed) {
                return joined.applyAsDouble(outputs.apply(inputs, seed));
            }

            @Override
            public double[] outputs(double[] inputs, Seed seed) {
                return outputs.apply(inputs, seed);
            }
        };
    }

    /**
     * This black box with Gaussian noise of some variance added to each output.
     *
     * @param variance in the output's units squared; a negative one makes every run fail
     */
    default BlackBox noisy(double variance) {
        double deviation = Math.sqrt(variance);
        return (inputs, seed) -> output(inputs, seed)
                + deviation
                        * ZigguratSampler.NormalizedGaussian.of(
                                        seed.child("noise").random())
                                .sample();
    }

    /**
     * The mean displacement of Blanchard and Sapsis's oscillator. Its inputs are the amplitudes of the forcing's modes.
     *
     * @param modes the number of inputs, from 1 to 501; each is meant to be standard normal
     * @throws IllegalArgumentException if the modes are outside that range
     */
    static BlackBox oscillator(int modes) {
        return new Oscillator(modes);
    }

    /** The flow of water through a borehole, in m³ a year, for {@link Inputs#borehole} in their order. */
    static BlackBox borehole() {
        Formula flow = Formula.parse(
                "2*pi*Tu*(Hu - Hl) / (ln(r/rw) * (1 + 2*L*Tu/(ln(r/rw)*rw^2*Kw) + Tu/Tl))",
                Inputs.borehole().names());
        return (inputs, seed) -> flow.value(inputs);
    }
}
