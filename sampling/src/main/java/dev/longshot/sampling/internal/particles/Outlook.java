package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.along.PathRules;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;

/**
 * An emulator's forecasts of the height at the next few points of a grid.
 *
 * @param leads how many points it looks ahead
 * @param usual takes the place of a forecast that is not finite or not plausible
 */
record Outlook(
        ArraySimulator emulator, PathRules rules, Grid grid, int leads, DoublePredicate plausible, double usual) {
    /** The emulator's steps in a cell. */
    int stride() {
        return (int) Math.round(grid.cell() * rules.simulator.timeStep() / emulator.timeStep());
    }

    /** The leads from a point that end by the horizon. */
    int leadsFrom(int point) {
        return Math.min(leads, grid.cells() - point);
    }

    Outlook to(int fewer) {
        return new Outlook(emulator, rules, grid, fewer, plausible, usual);
    }

    /**
     * For each state, the heights by lead. Beyond the horizon the last one is repeated.
     *
     * @param states which are moved on
     * @param wanted how many of the last leads are looked at; the others are left 0
     */
    double[][] of(List<double[]> states, int point, int wanted, Seed seed) {
        double[][] heights = new double[states.size()][leads];
        int last = leadsFrom(point);
        int begun =
                Math.max(0, Math.min(grid.step(point) * stride() / grid.cell(), emulator.steps() - last * stride()));
        for (int first = 0; first < states.size(); first += emulator.batch()) {
            List<double[]> some = states.subList(first, Math.min(states.size(), first + emulator.batch()));
            int at = begun;
            for (int lead = Math.max(Math.min(1, last), last - wanted + 1); lead <= last; lead++) {
                int until = Math.min(emulator.steps(), begun + lead * stride());
                emulator.advance(some, at, until, seed.child(first).child(lead)::child);
                at = until;
                double[] seen = emulator.observeAll(some);
                for (int i = 0; i < seen.length; i++) {
                    double height = rules.sign * seen[i];
                    Arrays.fill(
                            heights[first + i],
                            Math.max(0, lead - 1),
                            lead == last ? leads : lead,
                            plausible.test(height) ? height : usual);
                }
            }
        }
        return heights;
    }
}
