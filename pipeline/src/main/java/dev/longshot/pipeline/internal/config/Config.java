package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.paths.Keep;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Segmented;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The part of a configuration that every method shares, checked.
 *
 * @param event absent where only {@code simulate} or {@code train} is wanted
 * @param path present if the event depends on more than the observable at the horizon
 * @param file the configuration itself
 * @param root its sections, for a method to read its own from
 */
public record Config(
        long seed,
        SystemConfig system,
        Optional<Event> event,
        Optional<PathEvent> path,
        Optional<EmulatorConfig> emulator,
        Keep keep,
        InputFile file,
        Section root)
        implements AutoCloseable {

    private static final int LONGEST_QUOTED = 30;

    public static Config read(Section root, InputFile file) {
        long seed = seed(root);
        SystemConfig system = SystemConfig.read(root);
        EventConfig event = EventConfig.read(root, system);
        return new Config(
                seed,
                system,
                event.levels(),
                event.path(),
                EmulatorConfig.read(root, system),
                keep(root.section("keep"), system),
                file,
                root);
    }

    /** The same with the emulator that a Python model brings with it, unless another is named. */
    public Config withOwnEmulator() {
        return new Config(
                seed, system, event, path, emulator.or(() -> EmulatorConfig.own(root, system)), keep, file, root);
    }

    /** Ends the children of its system and of its emulator. */
    @Override
    public void close() {
        try (system) {
            emulator.ifPresent(EmulatorConfig::close);
        }
    }

    /** What to call the observable in a sentence: its formula, if it has a short one. */
    public String observable() {
        return root.aside()
                .section("system")
                .optional("observable", Kind.TEXT)
                .filter(formula -> formula.length() <= LONGEST_QUOTED)
                .orElse("the observable");
    }

    /** Every setting in force. */
    public ResolvedConfig resolved() {
        return root.resolved();
    }

    /** The root of one stage's random streams. */
    public Seed seed(String stage) {
        return Seed.of(seed).child(stage);
    }

    /** The same with another budget, to be planned but not run. */
    public Config withBudget(long trajectories) {
        return new Config(seed, system, event, path, emulator, keep, file, root.with("estimator.budget", trajectories));
    }

    /** The same with other thresholds. */
    public Config withThresholds(List<Double> thresholds) {
        Event other = new Event(event.orElseThrow().side(), thresholds);
        return new Config(
                seed,
                system,
                Optional.of(other),
                path.map(along -> along.withLevels(other)),
                emulator,
                keep,
                file,
                root);
    }

    private static Keep keep(Section section, SystemConfig system) {
        section.knowing("paths", "every");
        int steps = system.simulator().steps();
        Keep keep = new Keep(
                section.optional("paths", Kind.count(0, Keep.MOST_PATHS)),
                section.optional("every", Kind.count((steps - 1) / (Keeping.MOST_TIMES - 1) + 1, 1_000_000_000)));
        if (system.simulator() instanceof Segmented jobs
                && keep.every().isPresent()
                && IntStream.iterate(
                                0,
                                step -> step < steps,
                                step -> step + keep.every().get())
                        .anyMatch(step -> Arrays.binarySearch(jobs.rounds(), step) < 0)) {
            throw section.key("every")
                    .error("a job leaves a restart file only where its round ends; give a whole number of rounds, of "
                            + jobs.rounds()[1] + " steps each");
        }
        return keep;
    }

    /** A task for a method, with an empty plan. */
    public Estimation estimation(Stages stages, Optional<Stages> probes) {
        Plan plan = new Plan();
        plan.spendOutside(Behaviour.cost(system));
        return new Estimation(
                Optional.of(system.subject()),
                event,
                seed,
                plan,
                stages,
                resolved(),
                root::find,
                probes,
                "",
                Optional.of(keep));
    }

    /** The configuration, the files of its system and its emulator, and those that a method adds. */
    public List<InputFile> sources(List<InputFile> more) {
        return Stream.of(
                        List.of(file),
                        system.files(),
                        emulator.map(EmulatorConfig::files).orElse(List.of()),
                        more)
                .flatMap(List::stream)
                .toList();
    }

    /** A tail as a configuration and a result spell it. */
    public static String tail(Event event) {
        return event.side().name().toLowerCase(Locale.ROOT);
    }

    public static long seed(Section root) {
        return root.get("seed", Kind.WHOLE, 42L);
    }

    public static Event.Side side(Section event) {
        return event.get("tail", Kind.oneOf("upper", "lower"), "upper").equals("upper")
                ? Event.Side.UPPER
                : Event.Side.LOWER;
    }

    public static Event thresholds(Section section, int maxThresholds) {
        Event.Side side = side(section);
        List<Double> thresholds = section.list("thresholds", Kind.NUMBER);
        if (thresholds.size() > maxThresholds) {
            throw section.key("thresholds").error("give at most " + maxThresholds);
        }
        return section.key("thresholds").blame(() -> new Event(side, thresholds));
    }
}
