package dev.longshot.models.gan;

import dev.longshot.datasets.NumericArray;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.BatchNorm;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Parameters;
import dev.longshot.sampling.Packet;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.nd4j.linalg.api.ndarray.INDArray;

/** One part of a training batch: its own activations and gradients, over the parameters that all shards share. */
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

    private final TrainingSet data;
    private final ConditionalMoments moments;
    private final GanSettings settings;
    private final int conditions;
    private final int batch;
    private final INDArray generatorGradient;
    private final INDArray discriminatorGradient;
    private final Generator generator;
    private final Discriminator discriminator;
    private final DiversityLoss diversity;
    private final INDArray real;
    private double lossOnReal;

    Shard(
            TrainingSet data,
            ConditionalMoments moments,
            GanSettings settings,
            INDArray generatorValues,
            INDArray discriminatorValues,
            BatchNorm.Statistics statistics) {
        this.data = data;
        this.moments = moments;
        this.settings = settings;
        conditions = settings.conditions() / settings.shards();
        batch = conditions * settings.draws();
        Matrices matrices = new Matrices(generatorValues.dataType());
        generatorGradient = matrices.vector((int) generatorValues.length());
        discriminatorGradient = matrices.vector((int) discriminatorValues.length());
        generator = new Generator(
                data.space(),
                settings.generator(),
                batch,
                statistics,
                Parameters.in(new Parameters.Block(generatorValues, generatorGradient)));
        discriminator = new Discriminator(
                data.space(),
                settings.discriminatorFilters(),
                batch,
                Parameters.in(new Parameters.Block(discriminatorValues, discriminatorGradient)));
        diversity = new DiversityLoss(data.space(), conditions, settings.draws(), matrices);
        real = matrices.zeros(data.space().dimension(), batch);
    }

    /** All that one step leaves for the next. */
    void write(Packet packet) {
        packet.add(lossOnReal);
    }

    void read(Packet packet) {
        lossOnReal = packet.next()[0];
    }

    INDArray generatorGradient() {
        return generatorGradient;
    }

    INDArray discriminatorGradient() {
        return discriminatorGradient;
    }

    /** Draws a batch, measures every loss, and adds to the gradients of the networks whose turn it is. */
    Outcome step(Turn turn, Losses weights, Seed seed) {
        UniformRandomProvider random = seed.random();
        double[] levels = drawLevels(random);
        generate(levels, random);
        // The generator's turn leaves the discriminator as it was, and so its loss on real states.
        if (turn != Turn.GENERATOR) {
            double[][] states = Arrays.stream(data.draw(batch, random))
                    .mapToObj(i -> data.coordinates(i, random))
                    .toArray(double[][]::new);
            Matrices.upload(NumericArray.ofRows(states).values(), real);
            double[] onReal = discriminator.forward(real);
            discriminator.learn(onReal, true, 0.5);
            lossOnReal = Discriminator.loss(onReal, true);
        }
        Stretch made = generator.output();
        double[] onGenerated = discriminator.forward(made.coordinates());
        if (turn != Turn.GENERATOR) {
            discriminator.learn(onGenerated, false, 0.5);
        }
        double diversityLoss = diversity.forward(
                made.coordinates(),
                Arrays.stream(levels).mapToObj(moments::mean).toArray(double[][]::new),
                Arrays.stream(levels).mapToObj(moments::deviation).toArray(double[][]::new));
        if (turn != Turn.DISCRIMINATOR) {
            made.gradient().assign(discriminator.advice(onGenerated, weights.adversarial()));
            Matrices.addScaled(weights.diversity(), diversity.gradient(), made.gradient());
            generator.backward(weights.content());
        }
        return new Outcome(
                new Losses(made.contentLoss(), Discriminator.loss(onGenerated, true), diversityLoss),
                (lossOnReal + Discriminator.loss(onGenerated, false)) / 2);
    }

    /** Runs only the generator on a batch, for the sake of its batch statistics. */
    void calibrate(Seed seed) {
        UniformRandomProvider random = seed.random();
        generate(drawLevels(random), random);
    }

    private double[] drawLevels(UniformRandomProvider random) {
        return Arrays.stream(data.draw(conditions, random))
                .mapToDouble(data::observable)
                .toArray();
    }

    private void generate(double[] levels, UniformRandomProvider random) {
        generator.forward(
                IntStream.range(0, batch)
                        .mapToDouble(sample -> levels[sample / settings.draws()])
                        .toArray(),
                Latents.draw(batch, Generator.latentDimension(data.space(), settings.generator()), random));
    }
}
