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
record Foresight(Outlook whole, Recording plain, double[][][] forecasts, double[] skill, double[] plainSkill, double effort) {
    static final int LEADS = 40;

    /** The emulator sees as far as it leaves at most this share of the error's variance that there would be without it. */
    private static final double SEEN = Double.parseDouble(System.getProperty("seen", "0.3"));

    /** A kick has changed the observable after this share of the time that its clone takes to become a stranger. */
    private static final double EFFECT = Double.parseDouble(System.getProperty("effect", "0.7"));

    /** The time that one kick is chosen for, in Lyapunov times. Over a longer one, too few of the tries would be good. */
    private static final double LONGEST = Double.parseDouble(System.getProperty("longest", "2.5"));

    private static final double SHORTEST = Double.parseDouble(System.getProperty("shortest", "0.4"));

    /** Small kicks, over the emulator's own error. */
    private static final double SMALL = Double.parseDouble(System.getProperty("small", "0.5"));

    /** The population grows by this much for each large kick that is to come, up to the usual growth. */
    private static final double GROWTH = Double.parseDouble(System.getProperty("growth", "3"));

    private static final int FEWEST_TRIES = 4;

    /** The tries of a whole population, at about a kilobyte each. */
    private static final double MOST_TRIES = 5e5;

    static Foresight of(Outlook whole, Recording plain, double[][][] forecasts, double effort) {
        Function<Recording, double[]> skill = runs -> Arrays.copyOf(Forecast.of(whole.rules(), runs).regression().skills(), whole.leads());
        return new Foresight(whole, plain, forecasts, skill.apply(plain.with(forecasts, whole.leads())), skill.apply(plain), effort);
    }

    /** The steps over which forecasts are worth trying, for kicks that take some steps to part. */
    static double range(Parting parting, Perturbation kicks) {
        return EFFECT * parting.steps(kicks) + LONGEST / parting.rate();
    }

    /** In cells; 0 if the emulator has no skill. */
    int sight() {
        return IntStream.rangeClosed(1, skill.length)
                .filter(lead -> 1 - skill[lead - 1] <= SEEN * (1 - plainSkill[lead - 1]))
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
     * @param particles the budget, in trajectories
     */
    Tuning steered(Tuning tuning, Optional<Parting> parting, double earliest, double particles) {
        Grid grid = plain.grid();
        Outlook outlook = whole.to(sight());
        Optional<Parting> chaos = parting.filter(Parting::chaotic).filter(found -> tuning.kicks().size() > 0);
        double sight = Math.min(sight(), grid.cells() - 1) * (double) grid.cell();
        double steered = chaos.map(found -> sight - EFFECT * found.steps(tuning.kicks())).orElse(0.0);
        double rate = chaos.map(Parting::rate).orElse(0.0);
        if (Boolean.getBoolean("dbg")) System.out.printf("cell %d sight %.0f steered %.0f lyap %.0f size %.3f earliest %.0f skill %s%n", grid.cell(), sight, steered, 1/rate, tuning.kicks().size(), earliest, IntStream.range(0, skill.length/4).mapToObj(i -> String.format("%.2f/%.2f", skill[4*i+3], plainSkill[4*i+3])).toList());
        if (steered * rate < SHORTEST) {
            return tuning.steered(Steering.forecasting(outlook), tuning.timetable());
        }
        // The selections are a whole number of cells apart, and about a Lyapunov time at most.
        int between = (int) Math.ceil(steered * rate / 1.3);
        double interval = grid.cell() * Math.max(1, Math.rint(steered / between / grid.cell()));
        double apart = between * interval;
        double last = grid.end() - sight;
        double earlier = Math.max(0, Math.floor((last - Math.max(grid.step(1), earliest - Double.parseDouble(System.getProperty("early", "0")) * apart)) / apart));
        double first = last - earlier * apart;
        Timetable timetable = new Timetable(
                first,
                interval,
                grid.end() - interval / 2,
                first > grid.end() / 3.0 ? first : 0,
                Math.min(Timetable.GROWTH, GROWTH * (earlier + 1)),
                grid,
                tuning.timetable().remembered()).fitting(particles * whole.emulator().dimension());
        double founders = particles * grid.end() / timetable.stepsEach(0, grid.end());
        double grown = timetable.grown() > 0 ? timetable.growth() * founders : founders;
        double tries = Math.min(effort * particles * grid.end() / sight / (founders + earlier * grown), MOST_TRIES / (earlier > 0 ? grown : founders));
        if (Boolean.getBoolean("dbg")) System.out.printf("%s tries %.0f apart %.0f last %.0f founders %.0f%n", timetable, tries, apart, last, founders);
        return tuning.steered(
                new Steering(outlook, (int) Math.max(FEWEST_TRIES, tries), apart, last, SMALL * StrictMath.exp(-steered * rate)), timetable);
    }

    /** @param steps the emulator's, in the population */
    Emulated summary(Tuning tuning, long steps) {
        double cell = plain.grid().cell() * whole.rules().simulator.timeStep();
        long measuring = (long) plain.runs() * whole.stride() * IntStream.rangeClosed(0, plain.grid().cells()).map(whole::leadsFrom).sum();
        return new Emulated(
                Vectors.tabulate(skill.length, lead -> (lead + 1) * cell),
                skill,
                plainSkill,
                sight() * cell,
                tuning.steering().map(Steering::tries).orElse(0),
                measuring + steps,
                plain.runs());
    }
}
