package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.models.internal.restore.Restorer;
import dev.longshot.models.internal.restore.RestorerTraining;
import dev.longshot.models.internal.restore.TailSample;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.Pairs;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.Targets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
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

    private final Estimation.Subject system;
    private final RestorerSource source;
    private final CloningSettings.Restored settings;
    private final Optional<GanSource> ganSource;
    private Optional<Planned> planned = Optional.empty();
    private Optional<Supplier<Stages.Stored<Restorer>>> latest = Optional.empty();
    private Optional<CarriedTest> tested = Optional.empty();

    /**
     * What the first clones leave for the later ones.
     *
     * @param snapshots none if no model is trained
     * @param from the time from which the system is stationary
     */
    private record Planned(
            Optional<Supplier<Stages.Stored<Snapshots>>> snapshots,
            Optional<Supplier<Stages.Stored<Gan>>> gan,
            Supplier<Double> from) {}

    /** @param ganSource present if a GAN makes the kicks */
    RestorerStages(
            Estimation.Subject system,
            RestorerSource source,
            CloningSettings.Restored settings,
            Optional<GanSource> ganSource) {
        this.system = system;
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
                gan, system, model().cloner(guide(), settings.noise().orElse(model().largest()), 0), seed));
    }

    @Override
    public Supplier<Cloning.Moves> first(Estimation job, Pilot pilot, Supplier<Splitting<double[]>> shaped) {
        pilot.need();
        pilot.needEnsemble();
        Supplier<Double> from = job.plan().then(() -> stationaryFrom(pilot, shaped.get()));
        Optional<Supplier<Stages.Stored<Snapshots>>> snapshots = snapshots()
                .map(states ->
                        new SnapshotStages(job, system, pilot).plan(states, () -> late(job, shaped.get(), from.get())));
        Optional<Supplier<Stages.Stored<Gan>>> gan = ganSource.map(model -> {
            if (model instanceof GanSource.Reuse reuse) {
                return ModelStages.reused(job, reuse, system);
            }
            Supplier<ModelStages.Trained> trained =
                    new ModelStages(job, system, pilot).plan((GanSource.Train) model, snapshots.orElseThrow(), "");
            return () -> trained.get().gan();
        });
        planned = Optional.of(new Planned(snapshots, gan, from));
        Supplier<Stages.Stored<Restorer>> model = source instanceof RestorerSource.Train plan
                ? job.stage(
                        "restorer",
                        Cost.NONE,
                        Numbers.count(plan.steps()) + " steps",
                        stage -> trained(stage, pilot, plan))
                : job.plan().then(() -> reused(job, ((RestorerSource.Reuse) source).file()));
        latest = Optional.of(model);
        if (settings.noise().isPresent()) {
            return job.plan()
                    .then(() -> moves(job, model.get(), settings.noise().get()));
        }
        int runs = (int) (SIZING_SHARE * settings.checkRuns());
        return job.stage(
                "clone-size",
                Pairs.cost(runs).times(Cost.upTo(1, MOST_SIZES, "how many sizes of clones are tried")),
                "paired tests of smaller and smaller clones",
                stage -> sized(
                        stage, model.get(), new Pairs(job, pilot, shaped.get().selectionSteps()), runs));
    }

    @Override
    public Supplier<Cloning.Moves> last(
            Estimation job, Supplier<Cloning.Moves> first, Supplier<SplittingPlan.Weighted> splitter, Cost replicate) {
        List<Supplier<Stages.Stored<WeightedSample>>> rounds = new ArrayList<>();
        for (int round = 1; source instanceof RestorerSource.Train plan && round <= plan.tailRounds(); round++) {
            String suffix = "-" + round;
            Supplier<Stages.Stored<Restorer>> before = latest.orElseThrow();
            rounds.add(job.stage(
                    "tail" + suffix,
                    Cost.upTo(
                            plan.tailRuns(),
                            2 * (plan.tailRuns() + replicate.most()),
                            "how a tail round's replicates round"),
                    "splitting runs, whose states join the snapshots",
                    stage -> tailRound(
                            stage, plan, moves(job, before.get(), first.get().size()), splitter.get())));
            List<Supplier<Stages.Stored<WeightedSample>>> soFar = List.copyOf(rounds);
            latest = Optional.of(job.stage(
                    "restorer" + suffix,
                    Cost.NONE,
                    Numbers.count(plan.steps() / 2) + " steps",
                    stage -> retrained(
                            stage,
                            before.get(),
                            soFar.stream().map(Supplier::get).toList(),
                            plan.steps() / 2,
                            first.get().size())));
        }
        return job.plan()
                .then(() -> moves(job, latest.orElseThrow().get(), first.get().size()));
    }

    @Override
    public Optional<Supplier<PairedTest>> check(Estimation job, Supplier<Pairs> pairs, Supplier<Cloning.Moves> last) {
        if (!settings.check()) {
            return Optional.empty();
        }
        int runs = settings.checkRuns();
        List<Double> thresholds = job.event().thresholds();
        Optional<CarriedTest> carried = source instanceof RestorerSource.Reuse reuse
                ? reuse.file()
                        .read(path -> CarriedTest.in(Npz.read(path)))
                        .filter(test -> test.covers(runs, thresholds))
                : Optional.empty();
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
                .filter(step -> step * system.simulator().timeStep() < from)
                .count();
        return job.stages()
                .hash(
                        job.fingerprint(),
                        job.event().side(),
                        selections,
                        idle,
                        size,
                        model().system(),
                        model().archive().values("parameters"));
    }

    /** Reads the files that it names, so that a bad one stops a run before it has cost anything. */
    static void checkFiles(RestorerSource source, Estimation.Subject system) {
        if (source instanceof RestorerSource.Train plan) {
            SnapshotStages.checkFile(plan.snapshots(), system);
        } else {
            load(((RestorerSource.Reuse) source).file(), system);
        }
    }

    private Optional<SnapshotSource> snapshots() {
        return source instanceof RestorerSource.Train plan
                ? Optional.of(plan.snapshots())
                : ganSource
                        .filter(GanSource.Train.class::isInstance)
                        .map(model -> ((GanSource.Train) model).snapshots());
    }

    /** A tail may go on filling long after the mean has settled, and the last moves matter most; so the snapshots are of their time. */
    private double late(Estimation job, Splitting<double[]> shaped, double stationary) {
        int[] steps = shaped.selectionSteps();
        return job.choices()
                .choose(
                        "snapshots.transient",
                        Numbers.rounded(
                                Math.max(
                                        stationary,
                                        steps[steps.length / 2]
                                                * system.simulator().timeStep()),
                                9),
                        "the time of the middle selection, within the stationary regime");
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
        return gan().map(gan ->
                gan.controlledCloner(system.simulator(), settings.swarm().orElseThrow(), 1));
    }

    /** What a model is made for. A GAN is known by how it did on its test, whether it was trained here or read. */
    private String name(Estimation job) {
        return system.equations() + "; kicks by "
                + gan().map(gan -> "the GAN and swarm "
                                + job.stages()
                                        .hash(gan.assessment(), settings.swarm().orElseThrow())
                                        .substring(0, 12))
                        .orElse("noise");
    }

    private Cloning.Moves moves(Estimation job, Stages.Stored<Restorer> model, double size) {
        double from = planned.orElseThrow().from().get();
        return new Cloning.Moves(
                model.value().cloner(guide(), size, from),
                size,
                job.stages().hash(model.hash(), size, from, Engine.cpu().arithmetic()));
    }

    private Stages.Stored<Snapshots> stored() {
        return planned.orElseThrow().snapshots().orElseThrow().get();
    }

    private TailSample tail(Estimation job) {
        return TailSample.beyond(
                system.simulator(), job.event().side().sign(), stored().value().training());
    }

    private RestorerTraining training(Estimation job) {
        return new RestorerTraining(
                system.simulator(), guide(), job.event().side().sign());
    }

    private Stages.Stored<Restorer> trained(StageHandle stage, Pilot pilot, RestorerSource.Train plan) {
        Estimation job = stage.job();
        boolean[] driving = pilot.ensemble().value().driving();
        List<Object> inputs = List.of(
                stored().hash(),
                name(job),
                job.seed(),
                job.event().side(),
                driving,
                settings.noise().orElse(0.0),
                plan.steps());
        return stage.reporting(plan.steps()).result(Restorer.class, inputs, (seed, workers) -> {
            double[][] states = stored().value().training();
            RestorerTraining training = training(job);

            Restorer start = plan.snapshots()
                    .key()
                    .blame(() -> training.untrained(
                            name(job),
                            List.of(states),
                            driving,
                            spread -> settings.noise().orElse(Numbers.rounded(LARGEST_SHARE * spread, 2)),
                            seed));
            return new Stage.Done<>(
                    training.train(
                            start,
                            tail(job).joined(states, List.of()),
                            plan.steps(),
                            1,
                            settings.noise().map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                            seed.child("training"),
                            workers),
                    0);
        });
    }

    private Stages.Stored<Restorer> retrained(
            StageHandle stage,
            Stages.Stored<Restorer> before,
            List<Stages.Stored<WeightedSample>> rounds,
            int steps,
            double size) {
        List<Object> inputs =
                List.of(before.hash(), rounds.stream().map(Stages.Stored::hash).toList(), steps, size);
        return stage.reporting(steps).result(Restorer.class, inputs, (seed, workers) -> {
            WeightedSample states = tail(stage.job())
                    .joined(
                            stored().value().training(),
                            rounds.stream().map(Stages.Stored::value).toList());
            return new Stage.Done<>(
                    training(stage.job())
                            .train(before.value(), states, steps, LATER_PACE, OptionalDouble.of(size), seed, workers),
                    0);
        });
    }

    private Stages.Stored<WeightedSample> tailRound(
            StageHandle stage, RestorerSource.Train plan, Cloning.Moves moves, SplittingPlan.Weighted splitter) {
        double each = splitter.splitting().interacting(true).cost(splitter.score());
        int replicates =
                (int) Math.ceil((double) plan.tailRuns() * system.simulator().steps() / each);
        return stage.reporting(replicates * each)
                .result(
                        WeightedSample.class,
                        List.of(moves.hash(), splitter.hash(), replicates),
                        (seed, workers) -> tail(stage.job())
                                .collect(
                                        splitter.splitting()
                                                .cloner(moves.cloner())
                                                .workers(workers)
                                                .rehearsal(splitter.score()),
                                        replicates,
                                        seed,
                                        workers.reportingTo(amount -> {})));
    }

    /** The largest clones that the paired test finds safe, or else the smallest that the model knows. */
    private Cloning.Moves sized(StageHandle stage, Stages.Stored<Restorer> model, Pairs pairs, int runs) {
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

    private Stages.Stored<Restorer> reused(Estimation job, NamedFile file) {
        Restorer model = load(file, system);
        if (!model.system().equals(name(job))) {
            throw mismatch(file, model, name(job));
        }
        settings.noise()
                .filter(size -> size > 1.001 * model.largest() || size < model.smallest() / 1.001)
                .ifPresent(size -> {
                    throw file.key()
                            .error(file.path() + " restores kicks of "
                                    + (model.smallest() < model.largest()
                                            ? Numbers.brief(model.smallest()) + " to "
                                            : "")
                                    + Numbers.brief(model.largest())
                                    + ", but estimator.cloning.noise is " + Numbers.brief(size)
                                    + "; remove one of the two keys");
                });
        return new Stages.Stored<>(model, file.sha256());
    }

    private static Restorer load(NamedFile file, Estimation.Subject system) {
        Restorer model = file.read(path -> Restorer.from(Npz.read(path)));
        if (!model.system().startsWith(system.equations() + "; ")) {
            throw mismatch(file, model, system.equations());
        }
        return model;
    }

    private static RuntimeException mismatch(NamedFile file, Restorer model, String wanted) {
        return file.key()
                .error(file.path() + " was trained for " + model.system() + ", but this run has " + wanted
                        + "; remove this key to train a model for it");
    }
}
