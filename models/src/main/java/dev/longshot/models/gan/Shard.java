package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.models.internal.state.StateSpace;
import dev.longshot.sampling.Packet;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * One part of a training batch: its own activations and gradients, over the parameters that all shards share.
 */
final class Shard {
    /** Which networks a step trains. */
    enum Turn {
        BOTH,
        GENERATOR,
        DISCRIMINATOR
    }

    /** What a step measured, before its update. */
    record Outcome(Losses generator, double discriminator) {
        static Outcome read(Packet packet) {
            double[] losses = packet.next();
            return new Outcome(new Losses(losses[0], losses[1], losses[2]), losses[3]);
        }

        void write(Packet packet) {
            packet.add(generator.content(), generator.adversarial(), generator.diversity(), discriminator);
        }
    }

    // The places of a step's losses in their buffer.
    private static final int CONTENT = 0;
    private static final int ADVERSARIAL = 1;
    private static final int DIVERSITY = 2;
    private static final int ON_REAL = 3;
    private static final int ON_GENERATED = 4;

    private final TrainingSet data;
    private final ConditionalMoments moments;
    private final GanSettings settings;
    private final int conditions;
    private final int batch;
    private final Buffer generatorGradient;
    private final Buffer discriminatorGradient;
    private final Generator generator;
    private final Discriminator discriminator;
    private final DiversityLoss diversity;
    private final ActivationLayout states;

    /** The real states, and then the diversity loss's targets. */
    private final Buffer examples;

    private final Buffer losses;

    /** Takes the gradient that is not wanted in the discriminator's turn. */
    private final Buffer unused;

    private double lossOnReal;

    Shard(
            Device device,
            TrainingSet data,
            ConditionalMoments moments,
            GanSettings settings,
            Buffer generatorValues,
            Buffer discriminatorValues,
            Statistics statistics) {
        Engine engine = device.engine();
        this.data = data;
        this.moments = moments;
        this.settings = settings;
        conditions = settings.conditions() / settings.shards();
        batch = conditions * settings.draws();
        generatorGradient = engine.zeros(generatorValues.length());
        discriminatorGradient = engine.zeros(discriminatorValues.length());
        StateSpace space = data.space();
        NetworkParameters ofGenerator = NetworkParameters.in(device, generatorValues, generatorGradient);
        NetworkParameters ofDiscriminator = NetworkParameters.in(device, discriminatorValues, discriminatorGradient);
        generator = new Generator(space, settings.generator(), batch, statistics, ofGenerator);
        discriminator = new Discriminator(space, settings.discriminatorFilters(), batch, ofDiscriminator);
        states = generator.output().coordinates().shape();
        int targets = 2 * conditions * states.features();
        examples = engine.zeros(states.size() + targets);
        diversity = new DiversityLoss(space, states, settings.draws(), examples.slice(states.size(), targets), engine);
        losses = engine.zeros(ON_GENERATED + 1);
        unused = engine.zeros(states.size());
    }

    /** All that one step leaves for the next. */
    void write(Packet packet) {
        packet.add(lossOnReal);
    }

    void read(Packet packet) {
        lossOnReal = packet.next()[0];
    }

    void close() {
        generator.close();
        discriminator.close();
    }

    Buffer generatorGradient() {
        return generatorGradient;
    }

    Buffer discriminatorGradient() {
        return discriminatorGradient;
    }

    /** Draws a batch, measures every loss, and adds to the gradients of the networks whose turn it is. */
    Outcome step(Turn turn, Losses weights, Seed seed) {
        UniformRandomProvider random = seed.random();
        double[] levels = drawLevels(random);
        double[][] latents = drawLatents(random);
        // The generator's turn leaves the discriminator as it was, and so its loss on real states.
        boolean judged = turn != Turn.GENERATOR;
        boolean advised = turn != Turn.DISCRIMINATOR;
        examples.write(examples(levels, judged ? batch : 0, random));
        generate(levels, latents);
        if (judged) {
            discriminator.forward(examples.slice(0, states.size()));
            discriminator.judge(true, 0.5, place(ON_REAL));
            discriminator.learn();
        }
        Buffer made = generator.output().coordinates().values();
        generator.output().contentLoss(place(CONTENT));
        discriminator.forward(made);
        discriminator.judge(false, 0.5, place(ON_GENERATED));
        if (judged) {
            discriminator.learn();
        }
        discriminator.judge(true, weights.adversarial(), place(ADVERSARIAL));
        Buffer gradient = advised ? discriminator.advice() : unused;
        diversity.apply(made, advised ? weights.diversity() : 0, gradient, place(DIVERSITY));
        if (advised) {
            generator.backward(gradient, weights.content());
        }
        double[] found = losses.read();
        lossOnReal = judged ? found[ON_REAL] : lossOnReal;
        return new Outcome(
                new Losses(found[CONTENT], found[ADVERSARIAL], found[DIVERSITY]),
                (lossOnReal + found[ON_GENERATED]) / 2);
    }

    private Buffer place(int loss) {
        return losses.slice(loss, 1);
    }

    private double[] examples(double[] levels, int count, UniformRandomProvider random) {
        List<double[]> real = Arrays.stream(data.draw(count, random))
                .mapToObj(i -> data.coordinates(i, random))
                .toList();
        double[] values = Arrays.copyOf(states.pack(real), examples.length());
        int dimension = states.features();
        for (int i = 0; i < levels.length; i++) {
            System.arraycopy(moments.mean(levels[i]), 0, values, states.size() + 2 * i * dimension, dimension);
            System.arraycopy(
                    moments.deviation(levels[i]), 0, values, states.size() + (2 * i + 1) * dimension, dimension);
        }
        return values;
    }

    /** Runs only the generator on a batch, for the sake of its batch statistics. */
    void calibrate(Seed seed) {
        UniformRandomProvider random = seed.random();
        generate(drawLevels(random), drawLatents(random));
    }

    private double[] drawLevels(UniformRandomProvider random) {
        return Arrays.stream(data.draw(conditions, random))
                .mapToDouble(data::observable)
                .toArray();
    }

    private double[][] drawLatents(UniformRandomProvider random) {
        return Latents.draw(batch, Generator.latentDimension(data.space(), settings.generator()), random);
    }

    private void generate(double[] levels, double[][] latents) {
        double[] observables = new double[batch];
        Arrays.setAll(observables, sample -> levels[sample / settings.draws()]);
        generator.forward(observables, latents);
    }
}
