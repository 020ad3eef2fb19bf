package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.ArraySimulator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Differential equations that a user typed: dx = f(x, t) dt + σ(x, t) dW, in Itô's sense, with one independent W for each
 * variable that has a diffusion. Every formula is of the variables, in their order, and then of the time.
 *
 * @param observable Q, which may not use the time
 */
public record Equations(List<Variable> variables, Formula observable, Scheme scheme, double timeStep, double horizon) {
    /** How a step is taken. Equations with noise take Euler's, as Euler-Maruyama. */
    public enum Scheme {
        EULER,
        MIDPOINT,
        RK4
    }

    /** One variable's equation. */
    public record Variable(Start start, Formula drift, Optional<Formula> diffusion) {}

    /** An initial value, as a function of a standard normal one. */
    public sealed interface Start {
        /** A normal value; with no deviation, a fixed one. */
        record Normal(double mean, double deviation) implements Start {}

        /** Any other distribution, by its quantile at a normal score. */
        record Other(DoubleUnaryOperator quantile) implements Start {}
    }

    public Equations {
        variables = List.copyOf(variables);
        if (variables.isEmpty() || observable.root().uses(variables.size())) {
            throw new IllegalArgumentException(
                    "equations need a variable, and an observable that does not use the time");
        }
        if (scheme != Scheme.EULER
                && variables.stream().anyMatch(variable -> variable.diffusion().isPresent())) {
            throw new IllegalArgumentException("equations with a diffusion take Euler's steps");
        }
    }

    /** The compiled system. It is an {@link dev.longshot.dynamics.AdditiveNoise} if there is noise, no diffusion uses the state, and every start is normal. */
    public ArraySimulator simulator() {
        CompiledEquations compiled = new CompiledEquations(this);
        boolean additive = compiled.stochastic()
                && variables.stream()
                        .allMatch(variable -> variable.start() instanceof Start.Normal
                                && variable.diffusion().stream()
                                        .allMatch(noise -> IntStream.range(0, variables.size())
                                                .noneMatch(noise.root()::uses)));
        return additive ? new AdditiveEquations(this) : compiled;
    }
}
