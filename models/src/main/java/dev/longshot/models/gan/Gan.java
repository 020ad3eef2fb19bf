package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.state.QuadraticObservable;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;

/** A trained conditional generator, with the record of its training. It is immutable, and safe on many threads. */
public final class Gan {
    private static final String KIND = "GAN model";

    /** The second is for fields on a grid. */
    private static final int FORMAT = 2;

    private final String system;
    private final TrainedGenerator generator;
    private final double lowest;
    private final double highest;
    private final LossHistory losses;
    private final Assessment assessment;

    private Gan(
            String system,
            TrainedGenerator generator,
            double lowest,
            double highest,
            LossHistory losses,
            Assessment assessment) {
        this.system = system;
        this.generator = generator;
        this.lowest = lowest;
        this.highest = highest;
        this.losses = losses;
        this.assessment = assessment;
    }

    /**
     * Trains a generator on the {@link Backend}, and reports each step to the workers.
     *
     * @param system the caller's name for the equations and their parameters, which is kept with the model
     * @param moments fitted to the same data
     * @throws IllegalStateException if training diverges, so that a loss is not finite, or if a GPU is asked for and cannot be used
     */
    public static Gan train(
            String system,
            TrainingSet data,
            ConditionalMoments moments,
            GanSettings settings,
            Seed seed,
            Workers workers) {
        Training.Result result = new Training(Backend.device(), data, moments, settings, seed).run(workers);
        TrainedGenerator generator = new TrainedGenerator(data.space(), settings.generator(), result.parameters());
        Assessment assessment = Assessment.of(generator, data, seed.child("assessment"));
        return new Gan(system, generator, data.lowest(), data.highest(), result.losses(), assessment);
    }

    /**
     * Reads what {@link #archive} gave.
     *
     * @throws dev.longshot.datasets.DataFileException if it is of another kind or a newer format, or an entry is
     *     missing
     */
    public static Gan from(Npz archive) {
        archive.expect(KIND, FORMAT);
        return new Gan(
                archive.text("system"),
                TrainedGenerator.from(archive),
                archive.number("lowest"),
                archive.number("highest"),
                LossHistory.from(archive),
                Assessment.from(archive));
    }

    /** The whole model as plain arrays, ready to be written. */
    public Npz archive() {
        Npz archive = Npz.empty()
                .stamp(KIND, generator.space().basis() instanceof Waves ? FORMAT : 1)
                .put("system", system)
                .put("lowest", lowest)
                .put("highest", highest);
        generator.addTo(archive);
        losses.addTo(archive);
        assessment.addTo(archive);
        return archive;
    }

    /** The name that it was trained under. */
    public String system() {
        return system;
    }

    /** The length of its states. */
    public int dimension() {
        return generator.space().basis().stateSize();
    }

    /** How the losses went. */
    public LossHistory losses() {
        return losses;
    }

    /** How it does on held-out snapshots. */
    public Assessment assessment() {
        return assessment;
    }

    /**
     * A cloner for the system that this model was trained on.
     *
     * @param after the time from which the system is stationary, in its own units and not in steps
     * @param noise the deviation, on each value of a state, of the noise that stands in before then and where the
     *     model does not know Q
     * @param offset added to the parent's observable. The paper has 0, which is biased: see {@link
     *     dev.longshot.sampling.Calibration}
     * @throws IllegalArgumentException if the system's dimension is not the model's, or its observable is no energy or
     *     variance
     */
    public Cloner<double[]> cloner(
            ArraySimulator simulator, SwarmSettings swarm, double after, double noise, double offset) {
        requireFit(simulator);
        if (generator.space().form().equals(QuadraticObservable.NONE)) {
            throw new IllegalArgumentException(
                    "clones that replace their parent need an observable that is an energy or a variance of the state; controlled clones take any");
        }
        Symmetry symmetry = swarm.equals(SwarmSettings.OFF) ? Symmetry.NONE : simulator.symmetry();
        LatentSearch search = new LatentSearch(generator, symmetry, swarm);
        return new GanCloner(search, q -> q >= lowest && q <= highest, after, Cloner.gaussian(noise), offset);
    }

    /**
     * A cloner that adds a step of a set size along the generator's states. With every particle perturbed, the splitter is
     * exact for the system with that much noise, whatever the generator's faults.
     *
     * @param size the root mean square of the step over a state's values, in their units
     * @return a cloner that throws {@link IllegalStateException} if the generator gives it no direction to step in
     * @throws IllegalArgumentException if the system's dimension is not the model's
     */
    public Cloner<double[]> controlledCloner(ArraySimulator simulator, SwarmSettings swarm, double size) {
        requireFit(simulator);
        LatentSearch search = new LatentSearch(generator, simulator.symmetry(), swarm);
        return new ControlledCloner(search, q -> Math.max(lowest, Math.min(highest, q)), size);
    }

    private void requireFit(ArraySimulator simulator) {
        if (simulator.dimension() != dimension()) {
            throw new IllegalArgumentException("the model makes states of dimension " + dimension()
                    + ", but the system has " + simulator.dimension());
        }
    }
}
