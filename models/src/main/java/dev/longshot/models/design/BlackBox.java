package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Formula;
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
