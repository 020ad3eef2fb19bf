package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.restore.Restorer;
import dev.longshot.models.internal.restore.RestorerTraining;
import dev.longshot.models.internal.restore.TailSample;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.RestorerOptions;
import dev.longshot.models.internal.stages.ModelSource.Train;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.Cloning.Moves;
import dev.longshot.sampling.internal.splitting.Pairs;
import dev.longshot.sampling.internal.splitting.SplittingPlan.Weighted;
import dev.longshot.sampling.internal.splitting.Targets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;

/** The stages behind restored clones: snapshots, a GAN if it makes the kicks, the restoring network, its size, and its tail rounds. */
final class RestorerStages implements Cloning.Restoring {
    /** The largest kick that is tried, as a share of the state's spread. One midpoint step restores no larger one. */
    private static final double LARGEST_SHARE = 0.25;

    /** Each size that is tried is this much smaller than the one before. */
    private static final double SHRINKING = 1.5;

    private static final int MOST_SIZES = 4;

    /** A size is tested with this share of the paired test's runs. */
    private static final double SIZING_SHARE = 0.25;

    /** A trained network goes on at this share of the usual rate. */
    private static final double LATER_PACE = 0.25;

    private final ArraySimulator simulator;
    private final ModelSource<RestorerOptions> source;
    private final CloningSettings.Restored settings;
    private final Optional<ModelSource<GanOptions>> ganSource;
    private Optional<Planned> planned = Optional.empty();
    private Optional<Supplier<Stored<Restorer>>> latest = Optional.empty();
    private Optional<CarriedTest> tested = Optional.empty();

    /**
     * What the first clones leave for the later ones.
     *
     * @param snapshots none if no model is trained
     * @param from the time from which the system is stationary
     */
    private record Planned(
            Optional<Supplier<Stored<Snapshots>>> snapshots,
            Optional<Supplier<Stored<Gan>>> gan,
            Supplier<Double> from) {}

    /** @param ganSource present if a GAN makes the kicks */
    RestorerStages(
            ArraySimulator simulator,
            ModelSource<RestorerOptions> source,
            CloningSettings.Restored settings,
            Optional<ModelSource<GanOptions>> ganSource) {
        this.simulator = simulator;
        this.source = source;
        this.settings = settings;
        this.ganSource = ganSource;
    }

    /** The restorer, once the plan has run. */
    Restorer model() {
        return latest.orElseThrow().get().value();
    }

    /** Its file, with its paired test. */
    Npz archive() {
        Npz archive = model().archive();
        tested.ifPresent(test -> test.addTo(archive));
        return archive;
    }

    /** The GAN that makes the kicks, if one does, once the plan has run. */
    Optional<Gan> gan() {
        return planned.orElseThrow().gan().map(made -> made.get().value());
    }

    /** Some of the clones, if a GAN makes the kicks. */
    Optional<Cloner.Brood<double[]>> example(Seed seed) {
        return gan().map(gan -> GanStages.example(
                gan, simulator, model().cloner(guide(), settings.noise().orElse(model().largest()), 0), seed));
    }

    @Override
    public Supplier<Moves> first(Estimation job, Pilot pilot, Supplier<Splitting<double[]>> shaped) {
        pilot.need();
        pilot.needEnsemble();
        Supplier<Double> from = job.plan().then(() -> stationaryFrom(pilot, shaped.get()));
        Optional<Supplier<Stored<Snapshots>>> snapshots = source.training()
                .map(Train::snapshots)
                .or(() -> ganSource.flatMap(ModelSource::training).map(Train::snapshots))
                .map(states -> new SnapshotStages(job, pilot).plan(states, () -> late(job, shaped.get(), from.get())));
        Optional<Supplier<Stored<Gan>>> gan = ganSource.map(kicks -> kicks instanceof Train<GanOptions> plan
                ? new GanTraining(job, plan).plan(snapshots.orElseThrow(), "")
                : GanTraining.reused(job, kicks.reused().orElseThrow()));
        planned = Optional.of(new Planned(snapshots, gan, from));
        Supplier<Stored<Restorer>> model = source instanceof Train<RestorerOptions> plan
                ? trained(job, pilot, plan)
                : job.plan().then(() -> reused(job, source.reused().orElseThrow()));
        latest = Optional.of(model);
        Optional<Double> size = settings.noise();
        if (size.isPresent()) {
            return job.plan().then(() -> moves(job, model.get(), size.get()));
        }
        int runs = (int) (SIZING_SHARE * settings.checkRuns());
        Cost cost = Pairs.cost(runs).times(Cost.upTo(1, MOST_SIZES, "how many sizes of clones are tried"));
        return job.stage("clone-size", cost, "paired tests of smaller and smaller clones", stage -> {
            Pairs pairs = new Pairs(job, pilot, shaped.get().selectionSteps());
            return sized(stage, model.get(), pairs, runs);
        });
    }

    @Override
    public Supplier<Moves> last(Estimation job, Supplier<Moves> first, Supplier<Weighted> splitter, Cost replicate) {
        Supplier<Double> size = () -> first.get().size();
        List<Supplier<Stored<WeightedSample>>> rounds = new ArrayList<>();
        for (int round = 1; source instanceof Train<RestorerOptions> plan && round <= plan.tailRounds(); round++) {
            Supplier<Stored<Restorer>> before = latest.orElseThrow();
            int runs = plan.tailRuns();
            rounds.add(job.stage(
                    "tail-" + round,
                    Cost.upTo(runs, 2 * (runs + replicate.most()), "how a tail round's replicates round"),
                    "splitting runs, whose states join the snapshots",
                    stage -> tailRound(stage, runs, moves(job, before.get(), size.get()), splitter.get())));
            List<Supplier<Stored<WeightedSample>>> soFar = List.copyOf(rounds);
            int steps = plan.options().steps() / 2;
            latest = Optional.of(job.stage("restorer-" + round, Cost.NONE, Numbers.count(steps) + " steps", stage -> {
                List<Stored<WeightedSample>> found =
                        soFar.stream().map(Supplier::get).toList();
                return retrained(stage, before.get(), found, steps, size.get());
            }));
        }
        return job.plan().then(() -> moves(job, latest.orElseThrow().get(), size.get()));
    }

    @Override
    public Optional<Supplier<PairedTest>> check(Estimation job, Supplier<Pairs> pairs, Supplier<Moves> last) {
        if (!settings.check()) {
            return Optional.empty();
        }
        int runs = settings.checkRuns();
        List<Double> thresholds = job.event().thresholds();
        Optional<CarriedTest> carried = source.reused()
                .flatMap(file -> file.read(path -> CarriedTest.in(Npz.read(path))))
                .filter(test -> test.covers(runs, thresholds));
        Cost cost = carried.isPresent()
                ? Cost.upTo(0, Pairs.cost(runs).most(), "whether the restorer's own paired test applies")
                : Pairs.cost(runs);
        return Optional.of(job.stage("paired-test", cost, "runs with and without the clones, as a check", stage -> {
            String conditions =
                    conditions(job, pairs.get().selections(), last.get().size());
            if (carried.isPresent() && carried.get().conditions().equals(conditions)) {
                job.choices()
                        .note(
                                "The paired test is the one in the restorer's file, which was made with the same system, clones and selections.");
                return carried.get().at(thresholds);
            }
            PairedTest test = pairs.get().test(stage.reporting((double) runs * job.steps()), last.get(), runs);
            tested = Optional.of(new CarriedTest(conditions, thresholds, runs, test));
            return test;
        }));
    }

    /** All that decides the bias which a paired test measures. Before the stationary regime, a selection moves nothing. */
    private String conditions(Estimation job, int[] selections, double size) {
        double from = planned.orElseThrow().from().get();
        long idle = Arrays.stream(selections)
                .filter(step -> step * simulator.timeStep() < from)
                .count();
        double[] parameters = model().network().parameters();
        Event.Side side = job.event().side();
        return job.stages().hash(job.fingerprint(), side, selections, idle, size, model().system(), parameters);
    }

    /** A tail may go on filling long after the mean has settled, and the last moves matter most; so the snapshots are of their time. */
    private double late(Estimation job, Splitting<double[]> shaped, double stationary) {
        int[] steps = shaped.selectionSteps();
        double time = Numbers.rounded(Math.max(stationary, steps[steps.length / 2] * simulator.timeStep()), 9);
        return job.choices()
                .choose("snapshots.transient", time, "the time of the middle selection, within the stationary regime");
    }

    private double stationaryFrom(Pilot pilot, Splitting<double[]> shaped) {
        if (shaped.selectionSteps().length == 0) {
            throw settings.key().error("clones are made at selections, and there are none; raise estimator.selections");
        }
        if (pilot.ensemble().value().accumulates()) {
            throw settings.key()
                    .error(
                            "restored clones keep the law of the state at one time and not that of a path, but the observable reads a variable "
                                    + "that accumulates along the path; leave estimator.type out to have a method chosen");
        }
        return pilot.settled(settings.key());
    }

    private Optional<Cloner<double[]>> guide() {
        return gan().map(gan -> gan.controlledCloner(simulator, settings.swarm().orElseThrow(), 1));
    }

    /** What a model is made for. A GAN is known by how it did on its test, whether it was trained here or read. */
    private String name(Estimation job) {
        Optional<String> hash = gan().map(gan ->
                job.stages().hash(gan.assessment(), settings.swarm().orElseThrow()));
        return job.equations() + "; kicks by "
                + hash.map(whole -> "the GAN and swarm " + whole.substring(0, 12))
                        .orElse("noise");
    }

    private Moves moves(Estimation job, Stored<Restorer> model, double size) {
        double from = planned.orElseThrow().from().get();
        String hash = job.stages().hash(model.hash(), size, from, Devices.arithmetic());
        return new Moves(model.value().cloner(guide(), size, from), size, hash);
    }

    private Stored<Snapshots> stored() {
        return planned.orElseThrow().snapshots().orElseThrow().get();
    }

    private TailSample tail(Estimation job) {
        double[][] states = stored().value().training();
        return TailSample.beyond(simulator, job.event().side().sign(), states);
    }

    private Supplier<Stored<Restorer>> trained(Estimation job, Pilot pilot, Train<RestorerOptions> plan) {
        int steps = plan.options().steps();
        Optional<Double> size = settings.noise();
        OptionalDouble only = size.map(OptionalDouble::of).orElse(OptionalDouble.empty());
        DoubleUnaryOperator largest = spread -> size.orElse(Numbers.rounded(LARGEST_SHARE * spread, 2));
        Setting key = plan.snapshots().key();
        return job.stage("restorer", Cost.NONE, Numbers.count(steps) + " steps", stage -> {
            boolean[] driving = pilot.ensemble().value().driving();
            Event.Side side = job.event().side();
            List<Object> inputs =
                    List.of(stored().hash(), name(job), job.seed(), side, driving, size.orElse(0.0), steps);
            return stage.reporting(steps).result(Restorer.class, inputs, (seed, workers) -> {
                double[][] states = stored().value().training();
                RestorerTraining training = new RestorerTraining(simulator, guide(), side.sign());
                Restorer start =
                        key.blame(() -> training.untrained(name(job), List.of(states), driving, largest, seed));
                WeightedSample sample = tail(job).joined(states, List.of());
                return new Stage.Done<>(
                        training.train(start, sample, steps, 1, only, seed.child("training"), workers), 0);
            });
        });
    }

    private Stored<Restorer> retrained(
            StageHandle stage, Stored<Restorer> before, List<Stored<WeightedSample>> rounds, int steps, double size) {
        Estimation job = stage.job();
        List<Object> inputs =
                List.of(before.hash(), rounds.stream().map(Stored::hash).toList(), steps, size);
        return stage.reporting(steps).result(Restorer.class, inputs, (seed, workers) -> {
            List<WeightedSample> found = rounds.stream().map(Stored::value).toList();
            WeightedSample states = tail(job).joined(stored().value().training(), found);
            RestorerTraining training =
                    new RestorerTraining(simulator, guide(), job.event().side().sign());
            OptionalDouble only = OptionalDouble.of(size);
            return new Stage.Done<>(training.train(before.value(), states, steps, LATER_PACE, only, seed, workers), 0);
        });
    }

    private Stored<WeightedSample> tailRound(StageHandle stage, int runs, Moves moves, Weighted splitter) {
        double each = splitter.splitting().interacting(true).cost(splitter.score());
        int replicates = (int) Math.ceil((double) runs * simulator.steps() / each);
        Splitting<double[]> splitting = splitter.splitting().cloner(moves.cloner());
        List<Object> inputs = List.of(moves.hash(), splitter.hash(), replicates);
        return stage.reporting(replicates * each).result(WeightedSample.class, inputs, (seed, workers) -> {
            Rehearsal<double[]> rehearsal = splitting.workers(workers).rehearsal(splitter.score());
            return tail(stage.job()).collect(rehearsal, replicates, seed, workers.reportingTo(amount -> {}));
        });
    }

    /** The largest clones that the paired test finds safe, or else the smallest that the model knows. */
    private Moves sized(StageHandle stage, Stored<Restorer> model, Pairs pairs, int runs) {
        Estimation job = stage.job();
        double depth = new Targets(job.event(), pairs.pilot().get()).deepest();
        double size = Numbers.rounded(model.value().largest(), 12);
        String reason = "the one size that the model knows";
        for (int tried = 1; model.value().smallest() < model.value().largest(); tried++) {
            PairedTest test = pairs.test(job.handle(stage.name() + "-" + tried, runs), moves(job, model, size), runs);
            if (test.safe(depth) || tried == MOST_SIZES) {
                if (test.blewUp()) {
                    throw new BlowUpException(
                            "even the smallest restored clones do that to this system; use estimator.cloning.type: shaped");
                }
                reason = test.safe(depth)
                        ? "the largest in which the paired test found no bias"
                        : "the smallest that was tried, as all showed a bias";
                break;
            }
            size = Numbers.rounded(size / SHRINKING, 2);
        }
        job.choices().note("The clones' size is " + Numbers.brief(size) + ": " + reason + ".");
        return moves(job, model, size);
    }

    private Stored<Restorer> reused(Estimation job, NamedFile file) {
        Restorer model = load(file, job.equations());
        if (!model.system().equals(name(job))) {
            throw file.mismatch("model", model.system(), name(job));
        }
        double size = settings.noise().orElse(model.largest());
        if (size > 1.001 * model.largest() || size < model.smallest() / 1.001) {
            String from = model.smallest() < model.largest() ? Numbers.brief(model.smallest()) + " to " : "";
            throw file.key()
                    .error(file.path() + " restores kicks of " + from + Numbers.brief(model.largest())
                            + ", but estimator.cloning.noise is " + Numbers.brief(size)
                            + "; remove one of the two keys");
        }
        return new Stored<>(model, file.sha256());
    }

    /** Reads a stored restorer, and refuses one of another system. */
    static Restorer load(NamedFile file, String equations) {
        Restorer model = file.read(path -> Restorer.from(Npz.read(path)));
        if (!model.system().startsWith(equations + "; ")) {
            throw file.mismatch("model", model.system(), equations);
        }
        return model;
    }
}
