package dev.longshot.pipeline.internal.config;

import dev.longshot.datasets.RunTable;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The {@code fidelity} of a design's runs.
 *
 * @param levels as they are written, the target first
 * @param costs those of the others, as shares of the target's; NaN for one that the configuration does not list
 * @param listed whether the configuration lists them all
 */
public record FidelityConfig(String column, List<String> levels, double[] costs, boolean listed) {
    public static final int MOST = 6;

    static Optional<FidelityConfig> read(Section root, List<String> inputs) {
        if (!root.has("fidelity")) {
            return Optional.empty();
        }
        Section section = root.section("fidelity").knowing("column", "target", "costs");
        String column = section.required("column", InputsConfig.NAME);
        if (inputs.contains(column)) {
            throw section.key("column")
                    .error("'" + column + "' is an input; a fidelity is none, so take it out of the inputs");
        }
        String target = section.required(
                "target",
                Kind.TEXT.where(
                        "a number or a name",
                        text -> !text.isBlank() && text.lines().count() == 1));
        if (!section.has("costs")) {
            return Optional.of(new FidelityConfig(column, List.of(target), new double[0], false));
        }
        // A level may have a point in it, which the resolved configuration would take for a path.
        section.json("costs");
        Section costs = section.aside().section("costs");
        List<String> levels = new ArrayList<>(costs.names());
        OptionalDouble own = RunTable.Coding.of(levels).code(target);
        if (own.isEmpty() || levels.size() < 2 || levels.size() > MOST) {
            throw section.key("costs")
                    .error("give the cost of a run at the target, " + target + ", and at 1 to " + (MOST - 1)
                            + " other fidelities, as in {coarse: 1, " + target + ": 10}");
        }
        levels.add(0, levels.remove((int) own.getAsDouble()));
        double[] each = Vectors.of(levels, level -> costs.required(level, Kind.POSITIVE));
        return Optional.of(new FidelityConfig(
                column, levels, Vectors.tabulate(each.length - 1, k -> each[k + 1] / each[0]), true));
    }

    /** The same with the levels that a table has besides, whose costs are not known. */
    public FidelityConfig with(List<String> all) {
        return listed
                ? this
                : new FidelityConfig(column, all, Vectors.tabulate(all.size() - 1, k -> Double.NaN), false);
    }

    /** Some columns, and then this one. */
    Columns after(Columns inputs) {
        Map<String, List<String>> categories = new LinkedHashMap<>(inputs.categories());
        if (!numeric()) {
            categories.put(column, levels);
        }
        return new Columns(inputs.and(List.of(column)).names(), categories);
    }

    /** What a black box gets for a level: its number, or the index of its name. */
    double value(int level) {
        return numeric() ? Double.parseDouble(levels.get(level)) : level;
    }

    private boolean numeric() {
        return levels.stream().allMatch(level -> level.matches("-?\\d{1,15}(\\.\\d+)?([eE][-+]?\\d{1,2})?"));
    }
}
