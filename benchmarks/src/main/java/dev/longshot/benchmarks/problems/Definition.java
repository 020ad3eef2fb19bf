package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Equations as text, from which both a simulator and a configuration are made. */
public record Definition(List<Variable> variables, String observable, Clock clock) {
    /** One variable's equation. */
    public record Variable(String name, Law start, String drift, Optional<String> diffusion) {
        static Variable of(String name, Law start, String drift) {
            return new Variable(name, start, drift, Optional.empty());
        }

        Variable noisy(String noise) {
            return new Variable(name, start, drift, Optional.of(noise));
        }

        Variable rewritten(Law law, UnaryOperator<String> edit) {
            return new Variable(name, law, edit.apply(drift), diffusion.map(edit));
        }
    }

    public Definition {
        variables = List.copyOf(variables);
    }

    /** The variables' names, in the order of a state. */
    public List<String> names() {
        return variables.stream().map(Variable::name).toList();
    }

    /** Compiles it. */
    public ArraySimulator simulator() {
        List<Equations.Variable> parsed = variables.stream()
                .map(one -> new Equations.Variable(
                        one.start().start(), parse(one.drift()), one.diffusion().map(this::parse)))
                .toList();
        return new Equations(parsed, parse(observable), clock.scheme(), clock.timeStep(), clock.horizon()).simulator();
    }

    Formula parse(String text) {
        return Formula.parse(
                text, Stream.concat(names().stream(), Stream.of("t")).toList());
    }

    Definition observing(String text) {
        return new Definition(variables, text, clock);
    }

    /** The same system, with one variable's numbers multiplied by a factor. */
    Definition withUnit(int index, double factor) {
        String name = variables.get(index).name();
        String old = Matcher.quoteReplacement(Numbers.formula("(%s/%s)", name, factor));
        UnaryOperator<String> read = text -> text.replaceAll("\\b" + name + "\\b", old);
        UnaryOperator<String> scale = text -> text.equals("0") ? text : Numbers.formula("%s*(%s)", factor, text);
        List<Variable> scaled = new ArrayList<>(variables);
        scaled.replaceAll(variable -> variable.rewritten(variable.start(), read));
        scaled.set(index, scaled.get(index).rewritten(scaled.get(index).start().times(factor), scale));
        return new Definition(scaled, read.apply(observable), clock);
    }

    /** The {@code system} section of a configuration. */
    String yaml() {
        return "system:\n  type: equations\n"
                + section("initial", variable -> Optional.of(variable.start().yaml()))
                + section("drift", variable -> Optional.of(quoted(variable.drift())))
                + section("diffusion", variable -> variable.diffusion().map(Definition::quoted))
                + "  observable: " + quoted(observable)
                + "\n  scheme: " + clock.scheme().name().toLowerCase(Locale.ROOT)
                + "\n  dt: " + Numbers.text(clock.timeStep())
                + "\n  horizon: " + Numbers.text(clock.horizon()) + "\n";
    }

    private String section(String key, Function<Variable, Optional<String>> entry) {
        String entries = variables.stream()
                .flatMap(variable -> entry.apply(variable).map(text -> variable.name() + ": " + text).stream())
                .collect(Collectors.joining(", "));
        return entries.isEmpty() ? "" : "  " + key + ": {" + entries + "}\n";
    }

    private static String quoted(String text) {
        return '"' + text + '"';
    }
}
