package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What an emulator foresees on plain runs that it was not trained on, and the steering that follows from it.
 *
 * @param whole at every lead that was tried
 * @param plain those runs, on its grid
 * @param forecasts by run, then by point, then by lead
 * @param skill by lead, the share of the variance that a regression explains with the emulator's help
 * @param plainSkill the same without it
 * @param effort the emulated trajectories that may be spent for each true one
 */
record Foresight(
        Outlook whole, Recording plain, double[][][] forecasts, double[] skill, double[] plainSkill, double effort) {
    static final int LEADS = 40;

    /** The emulator sees as far as it leaves at most this share of the error's variance that there would be without it. */
    private static final double SEEN = 0.3;

    /** No emulator foresees noise, and there are no kicks to choose, so any clear help will do. */
    private static final double SEEN_IF_NOISY = 0.8;

    /** A kick has changed the observable after this share of the time that its clone takes to become a stranger. */
    private static final double EFFECT = 0.9;

    /** The time that one kick is chosen for, in Lyapunov times. Over a longer one, too few of the tries would be good. */
    private static final double LONGEST = 2;

    private static final double SHORTEST = 0.4;

    /** That between two selections with small kicks, in the same unit. */
    private static final double LONGEST_INTERVAL = 1.3;

    /** Small kicks, over the emulator's own error. */
    private static final double SMALL = 0.5;

    /** The population grows by this much for each large kick that is to come, up to the usual growth. */
    private static final double GROWTH = 3;

    /**
     * Its growth where there is only one. Few tries then promise the event, and most of the variance is that of the runs which come to the
     * kick, so the steps go to those.
     */
    private static final double SINGLE_GROWTH = 1.3;

    /** For each particle that there will be. */
    private static final int FEWEST_TRIES = 4;

    static Foresight of(Outlook whole, Recording plain, double[][][] forecasts, double effort) {
        Function<Recording, double[]> skill = runs ->
                Arrays.copyOf(Forecast.of(whole.rules(), runs).regression().skills(), whole.leads());
        return new Foresight(
                whole, plain, forecasts, skill.apply(plain.with(forecasts, whole.leads())), skill.apply(plain), effort);
    }

    /** The steps over which forecasts are worth trying, for kicks that take some steps to part. */
    static double range(Parting parting, Perturbation kicks) {
        return EFFECT * parting.steps(kicks) + LONGEST / parting.rate();
    }

    /** In cells; 0 if the emulator has no skill. */
    int sight() {
        return IntStream.rangeClosed(1, skill.length)
                .filter(lead -> 1 - skill[lead - 1]
                        <= (whole.rules().simulator.stochastic() ? SEEN_IF_NOISY : SEEN) * (1 - plainSkill[lead - 1]))
                .max()
                .orElse(0);
    }

    /** The plain runs with the forecasts that are in sight. */
    Recording recording() {
        return plain.with(forecasts, sight());
    }

    /**
     * A population's settings with steering.
     *
     * @param earliest the step from which a selection can tell particles apart
     * @param worthwhile there is only one large kick, unless the one before it would come after this step
     * @param particles the budget, in trajectories
     */
    Tuning steered(Tuning tuning, Optional<Parting> parting, double earliest, double worthwhile, double particles) {
        Grid grid = plain.grid();
        Outlook outlook = whole.to(sight());
        Optional<Parting> chaos =
                parting.filter(Parting::chaotic).filter(found -> tuning.kicks().size() > 0);
        int cells = Math.min(
                sight(),
                chaos.map(found -> (int) Math.ceil(range(found, tuning.kicks()) / grid.cell()))
                        .orElse(LEADS));
        double sight = (double) cells * grid.cell();
        double steered =
                chaos.map(found -> sight - EFFECT * found.steps(tuning.kicks())).orElse(0.0);
        double rate = chaos.map(Parting::rate).orElse(0.0);
        if (steered * rate < SHORTEST) {
            return parting.isEmpty() && tuning.kicks().size() == 0
                    ? tuning.steered(Steering.forecasting(outlook), tuning.timetable())
                    : tuning;
        }
        int between = (int) Math.ceil(steered * rate / LONGEST_INTERVAL);
        double interval = grid.cell() * Math.max(1, Math.rint(steered / between / grid.cell()));
        double apart = between * interval;
        double last = grid.end() - sight;
        double earlier = last - apart < worthwhile
                ? 0
                : Math.max(0, Math.floor((last - Math.max(grid.step(1), earliest)) / apart));
        double first = last - earlier * apart;
        Timetable timetable = new Timetable(
                        first,
                        interval,
                        grid.end() - interval / 2,
                        first > grid.end() / 3.0 ? first : 0,
                        earlier == 0 ? SINGLE_GROWTH : Math.min(Timetable.GROWTH, GROWTH * (earlier + 1)),
                        grid,
                        tuning.timetable().remembered())
                .fitting(particles * whole.emulator().dimension());
        double founders = particles * grid.end() / timetable.stepsEach(0, grid.end());
        double grown = timetable.grown() > 0 ? timetable.growth() * founders : founders;
        double tries = Math.min(
                effort * particles * grid.end() / sight / (founders + earlier * grown),
                Steering.MOST_TRIES / (earlier > 0 ? grown : founders));
        return tuning.steered(
                new Steering(
                        outlook,
                        (int) Math.max(FEWEST_TRIES * grown / founders, tries),
                        apart,
                        last,
                        SMALL * StrictMath.exp(-steered * rate),
                        Rehearsed.NOTHING),
                timetable);
    }

    /** @param steps the emulator's, in the population */
    Emulated summary(Tuning tuning, long steps, double seconds) {
        double cell = plain.grid().cell() * whole.rules().simulator.timeStep();
        long measuring = (long) plain.runs()
                * whole.stride()
                * IntStream.rangeClosed(0, plain.grid().cells())
                        .map(whole::leadsFrom)
                        .sum();
        return new Emulated(
                Vectors.tabulate(skill.length, lead -> (lead + 1) * cell),
                skill,
                plainSkill,
                sight() * cell,
                tuning.steering().map(Steering::tries).orElse(0),
                measuring + steps,
                seconds,
                plain.runs());
    }
}
