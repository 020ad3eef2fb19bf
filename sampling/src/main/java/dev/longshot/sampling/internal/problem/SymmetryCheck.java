package dev.longshot.sampling.internal.problem;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Tests the symmetries that a system claims. The learned parts take each image of a state for an equally likely state, so a false claim would mislead them. */
public final class SymmetryCheck {
    private static final Seed SEED = Seed.of(0).child("symmetry");

    /** A start may be more even than the equations are, so the states first take a few steps. */
    private static final int STEPS = 4;

    private static final int STATES = 2;

    /** What a solver in single precision may miss by, as a share of the size of what is compared. */
    private static final double ROUNDING = 1e-5;

    private record Claim(String name, UnaryOperator<double[]> image) {}

    private SymmetryCheck() {}

    /** The first claim that fails, as a sentence; a shape is one too. The steps of a noisy system cannot be compared, so there only the observable is. */
    public static Optional<String> fault(ArraySimulator system) {
        return system.stateShape()
                .filter(shape -> shape.size() != system.dimension())
                .map(shape -> "the shape " + shape.lengths() + " holds " + shape.size()
                        + " values, but the system's states have " + system.dimension())
                .or(() -> failing(system)
                        .map(claim -> "the system claims a symmetry, but " + claim + "; take the claim back"));
    }

    private static Optional<String> failing(ArraySimulator system) {
        List<Claim> claims = claims(system);
        if (claims.isEmpty()) {
            return Optional.empty();
        }
        int at = Math.min(STEPS, system.steps() / 2);
        List<double[]> states = later(
                system,
                system.startAll(IntStream.range(0, STATES).mapToObj(SEED::child).toList()),
                0,
                at);
        int end = Math.min(system.steps(), at + STEPS);
        List<double[]> moved = system.stochastic() ? List.of() : later(system, states, at, end);
        for (Claim claim : claims) {
            List<double[]> images = states.stream().map(claim.image).toList();
            double[] observables = system.observeAll(states);
            // An observable may be 0 but for rounding.
            if (differ(observables, system.observeAll(images), ROUNDING * Vectors.norm(states.get(0)))) {
                return Optional.of(claim.name + " changes its observable");
            }
            List<double[]> after = moved.isEmpty() ? moved : later(system, images, at, end);
            if (IntStream.range(0, moved.size())
                    .anyMatch(i -> differ(claim.image.apply(moved.get(i)), after.get(i), 0))) {
                return Optional.of(claim.name + " changes its steps");
            }
        }
        return Optional.empty();
    }

    private static List<Claim> claims(ArraySimulator system) {
        Symmetry symmetry = system.symmetry();
        List<Claim> claims = new ArrayList<>();
        if (symmetry.periodic() && system.dimension() > 1) {
            claims.add(new Claim("a shift", state -> symmetry.apply(1, state)));
        }
        if (symmetry == Symmetry.SHIFTS_AND_REFLECTION) {
            claims.add(new Claim("a reflection", state -> symmetry.apply(state.length, state)));
        }
        system.stateShape()
                .ifPresent(shape -> shape.axes().stream()
                        .filter(axis -> axis.shift() > 0)
                        .forEach(axis -> claims.add(new Claim(
                                "a shift along " + axis.name(),
                                state -> shape.shifted(
                                        state,
                                        shape.axes().stream()
                                                .mapToInt(other -> other.equals(axis) ? axis.shift() : 0)
                                                .toArray())))));
        return claims;
    }

    private static List<double[]> later(ArraySimulator system, List<double[]> states, int from, int to) {
        List<double[]> copies = states.stream().map(system::copy).toList();
        if (to > from) {
            system.advance(copies, from, to, SEED.child(from)::child);
        }
        return copies;
    }

    /** What is not finite shows nothing. */
    private static boolean differ(double[] one, double[] other, double floor) {
        return Vectors.distance(one, other) > ROUNDING * (Vectors.norm(one) + floor);
    }
}
