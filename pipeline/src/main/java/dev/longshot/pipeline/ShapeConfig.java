package dev.longshot.pipeline;

import dev.longshot.sampling.Splitting;
import java.util.List;
import java.util.Optional;

/**
 * When a splitter selects, and how it branches. Whatever is absent is plain, or chosen if the weights predict.
 *
 * @param window the times of the first and last selections, or none
 */
record ShapeConfig(
        Optional<Integer> selections, List<Double> window, Optional<Double> growth, Optional<Integer> tries, Key key) {
    static ShapeConfig read(Section section, SystemConfig system, boolean interacting) {
        Optional<Integer> selections =
                section.optional("selections", Kind.count(0, system.simulator().steps() - 1));
        List<Double> window = section.has("window") ? section.list("window", Kind.NOT_NEGATIVE) : List.of();
        if (section.has("window") && window.size() != 2) {
            throw section.key("window").error("give the times of the first and last selections, as in [60, 135]");
        }
        ShapeConfig shape = new ShapeConfig(
                selections,
                window,
                interacting
                        ? section.optional(
                                "growth",
                                Kind.NUMBER.where("a factor from 1 to 1000", factor -> factor >= 1 && factor <= 1_000))
                        : Optional.empty(),
                interacting ? section.optional("tries", Kind.count(1, 1_000)) : Optional.empty(),
                section.key(section.has("window") ? "window" : "selections"));
        shape.key()
                .blame(() -> shape.plain(selections.orElse(0))
                        .applyTo(Splitting.of(system.simulator()))
                        .selectionSteps());
        return shape;
    }

    /** With these selections, and no growth or tries unless they were given. */
    Shape plain(int count) {
        return new Shape(count, window, growth.orElse(1.0), tries.orElse(1));
    }

    /** The same with nothing left open. */
    record Shape(int selections, List<Double> window, double growth, int tries) {
        <S> Splitting<S> applyTo(Splitting<S> splitting) {
            Splitting<S> shaped =
                    splitting.selections(selections).growth(growth).tries(tries);
            return window.isEmpty() ? shaped : shaped.window(window.get(0), window.get(1));
        }

        /** What stages depend on. A plain shape is its selections alone, which is how stored stages know it. */
        Object inputs() {
            return window.isEmpty() && growth == 1 && tries == 1 ? selections : this;
        }
    }
}
