package dev.longshot.sampling;

import static dev.longshot.sampling.Instantons.dot;

import dev.longshot.dynamics.AdditiveNoise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds one instanton. At the minimum of ½|h|² with Q(h) = a, the control is h = λ∇Q. Each iteration takes the λ that would
 * reach a if Q were linear, and moves part of the way there. It counts its steps, and is for one thread.
 */
final class InstantonSearch {
    private static final double FIRST_DAMPING = 0.5;
    private static final double LEAST_DAMPING = 0.004;
    private static final int MAX_ITERATIONS = 1_500;

    /** The damping is halved after this many iterations, over the damping, without a better residual. */
    private static final double PATIENCE = 8;

    // Acceleration could as well lead to a saddle, so it only finishes a slow descent that is nearly there.
    private static final int PLAIN_ITERATIONS = 50;
    private static final double NEAR = 0.01;

    private final AdditiveNoise system;
    private long steps;

    /** @param steps those taken already */
    InstantonSearch(AdditiveNoise system, long steps) {
        this.system = system;
        this.steps = steps;
    }

    /** Forward and adjoint. */
    long steps() {
        return steps;
    }

    /** The instanton for a value, from a nearby one. A step that fails is halved, at most this many times. */
    Instanton continued(Instanton from, double value, int halvings) {
        Instanton direct = iterate(from.controls().get(0), value);
        if (direct.converged() || halvings == 0) {
            return direct;
        }
        Instanton halfway = continued(from, (from.value() + value) / 2, halvings - 1);
        return halfway.converged() ? continued(halfway, value, halvings - 1) : direct;
    }

    Instanton iterate(double[] start, double value) {
        double[] control = start.clone();
        double[] gradient = new double[control.length];
        Instanton best = new Instanton(value, dot(start, start) / 2, 0, Double.MAX_VALUE, 0, 1, List.of(start));
        double damping = FIRST_DAMPING;
        int stalled = 0;
        Anderson acceleration = new Anderson();
        for (int iteration = 0;
                iteration < MAX_ITERATIONS && damping >= LEAST_DAMPING && !best.converged();
                iteration++) {
            double reached = system.gradient(control, gradient);
            steps += 2L * system.steps();
            system.symmetrise(gradient);
            double size = dot(control, control);
            if (size == 0 && reached == value) {
                return new Instanton(value, 0, 0, 0, 0, 1, List.of(control));
            }
            double slope = dot(gradient, gradient);
            if (slope == 0 && size == 0) {
                // The unforced run sits at a stationary point of the observable, and needs a push to leave it.
                Arrays.fill(control, 1 / Math.sqrt(control.length));
                system.symmetrise(control);
                continue;
            }
            double multiplier = (value - reached + dot(gradient, control)) / slope;
            double[] from = control;
            Arrays.setAll(gradient, i -> multiplier * gradient[i] - from[i]);
            double move = Math.sqrt(dot(gradient, gradient));
            double residual = move / Math.max(Math.sqrt(size), move / 1e6);
            stalled++;
            if (residual < best.residual()) {
                best = new Instanton(value, size / 2, multiplier, residual, 0, 1, List.of(control.clone()));
                stalled = 0;
            }
            if (!Double.isFinite(residual) || stalled > PATIENCE / damping) {
                control = best.controls().get(0).clone();
                damping /= 2;
                acceleration = new Anderson();
                stalled = 0;
            } else {
                // Where the observable is nearly flat, the linear guess is far too long.
                double share = Math.min(damping, 4 * damping * (1 + Math.sqrt(size)) / move);
                Arrays.setAll(control, i -> from[i] + share * gradient[i]);
                if (iteration >= PLAIN_ITERATIONS && best.residual() < NEAR) {
                    control = acceleration.next(control, gradient);
                }
            }
        }
        return best;
    }

    /**
     * An instanton with its curvature. A barrier can be crossed at almost any time for the same action, which shows as a soft
     * direction; copies of the controls at other times then cover it.
     */
    Instanton finished(Instanton best, List<double[]> ways) {
        List<double[]> controls = new ArrayList<>(ways);
        double[] control = ways.get(0);
        double curvature = best.converged() && best.action() > 0 ? curvature(best, List.of()) : 0;
        Optional<double[]> drift = system.delayed(control, -1)
                .map(earlier ->
                        Anderson.less(earlier, 1, system.delayed(control, 1).orElseThrow()));
        if (curvature >= Instantons.SOFT && drift.isPresent()) {
            curvature = curvature(best, List.of(drift.get()));
            ways.forEach(way -> controls.addAll(delays(way)));
        }
        return new Instanton(
                best.value(), best.action(), best.multiplier(), best.residual(), curvature, ways.size(), controls);
    }

    /** Copies of a control at earlier and later times, a standard deviation apart, for as long as half of it is left. */
    private List<double[]> delays(double[] control) {
        List<double[]> copies = new ArrayList<>();
        int stride = Math.max(1, system.steps() / 200);
        for (int sign : new int[] {-1, 1}) {
            double[] last = control;
            for (int shift = stride; shift < system.steps(); shift += stride) {
                double[] moved = system.delayed(control, sign * shift).orElseThrow();
                if (dot(moved, moved) >= dot(control, control) / 2 && Distance.between(moved, last) >= 1) {
                    copies.add(moved);
                    last = moved;
                }
            }
        }
        return copies;
    }

    private double curvature(Instanton instanton, List<double[]> covered) {
        steps += 2L * Curvature.GRADIENTS * system.steps();
        return new Curvature(system, instanton.controls().get(0), instanton.multiplier()).largest(covered);
    }
}
