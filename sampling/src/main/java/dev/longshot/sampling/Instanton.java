package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import java.util.List;

/**
 * The most likely noise that brings the observable to a value.
 *
 * @param value the observable at the horizon
 * @param action S = ½|h|², so that the density there is roughly exp(−S)
 * @param multiplier λ = dS/da
 * @param residual how far the control is from λ times the gradient, relative to its size
 * @param curvature from ½ on, runs around the control miss much of the probability
 * @param ways how many separate ways there are that are about as likely
 * @param controls the noise h of each way, and then any copies of them at other times
 */
public record Instanton(
        double value,
        double action,
        double multiplier,
        double residual,
        double curvature,
        int ways,
        List<double[]> controls) {
    /** The residual at which the search stops. */
    static final double TOLERANCE = 1e-8;

    /** No noise at all, around which sampling is direct simulation. */
    public static Instanton none(AdditiveNoise system) {
        double[] rest = new double[system.noiseLength()];
        return new Instanton(system.observe(system.finalStates(List.of(rest)).get(0)), 0, 0, 0, 0, 1, List.of(rest));
    }

    /** Whether the search ended at a solution. If not, the control is the best that it met. */
    public boolean converged() {
        return residual <= TOLERANCE;
    }

    /** The distance from the centre in standard deviations, √(2S), with the multiplier's sign. */
    public double depth() {
        return Math.copySign(Math.sqrt(2 * action), multiplier);
    }

    /** The noise of the likeliest way. */
    double[] control() {
        return controls.get(0);
    }

    /** This layout is a file format. */
    static void write(Packet packet, Instanton one) {
        packet.add(one.value(), one.action(), one.multiplier(), one.residual(), one.curvature(), one.ways())
                .addAll(one.controls(), Packet::add);
    }

    static Instanton read(Packet packet) {
        double[] values = packet.next();
        return new Instanton(
                values[0], values[1], values[2], values[3], values[4], (int) values[5], packet.nextAll(Packet::next));
    }
}
