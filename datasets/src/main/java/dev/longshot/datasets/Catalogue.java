package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The variables of an open file, and which of them is meant. */
record Catalogue(Path file, List<Variable> variables) {
    private static final Pattern SLICED = Pattern.compile("(.*?)\\s*\\[([^\\[]*)]");
    private static final int MOST_LISTED = 20;

    /** The attributes by which the CF conventions name the variables that describe another. */
    private static final List<String> REFERENCES =
            List.of("coordinates", "bounds", "climatology", "grid_mapping", "cell_measures");

    Catalogue {
        variables =
                variables.stream().sorted(Comparator.comparing(Variable::name)).toList();
    }

    /** The variable of this name, perhaps with a slice after it; or the only one that holds data, if no name is given. */
    Hyperslab named(@Nullable String wanted) {
        if (wanted == null) {
            return Hyperslab.whole(this, only("name the one that is meant (with --array, or in snapshots.array)"));
        }
        Matcher sliced = SLICED.matcher(wanted.strip());
        if (find(wanted).isEmpty() && sliced.matches()) {
            return Hyperslab.whole(this, require(sliced.group(1))).sliced(sliced.group(2));
        }
        return Hyperslab.whole(this, require(wanted));
    }

    /** For a place that cannot name a variable: the one of this usual name, or else the only one that holds data. */
    Hyperslab onlyOr(String usual) {
        String remedy = "name the one that is meant '" + usual + "' in the file, or save it alone";
        return Hyperslab.whole(this, find(usual).orElseGet(() -> only(remedy)));
    }

    Optional<Variable> find(String name) {
        String relative = name.startsWith("/") ? name.substring(1) : name;
        return variables.stream()
                .filter(variable -> variable.name().equals(relative))
                .findFirst();
    }

    private Variable require(String name) {
        return find(name).orElseThrow(() -> {
            String others = variables.isEmpty() ? "" : ", only " + listed(variables);
            return new DataFileException(file, "it has no variable '" + name + "'" + others);
        });
    }

    private Variable only(String remedy) {
        List<Variable> data = data();
        if (data.isEmpty()) {
            throw new DataFileException(
                    file,
                    variables.isEmpty()
                            ? "it holds no variable"
                            : "it holds only coordinates and text, " + listed(variables) + "; " + remedy);
        }
        if (data.size() > 1) {
            throw new DataFileException(file, "it holds the variables " + listed(data) + "; " + remedy);
        }
        return data.get(0);
    }

    /** No variable is passed over for having the wrong shape or type, since another would then stand in for it unseen. */
    private List<Variable> data() {
        Set<String> describing = describing();
        List<Variable> rest = variables.stream()
                .filter(variable ->
                        !(variable.content() instanceof Variable.Text) && !describing.contains(variable.name()))
                .toList();
        List<Variable> arrays = rest.stream()
                .filter(variable -> !variable.extents().isEmpty() || variable.content() instanceof Variable.Unreadable)
                .filter(variable -> !isUndeclaredCoordinate(variable, rest))
                .toList();
        return arrays.isEmpty() ? rest : arrays;
    }

    /** The names of the coordinates, and of all that an attribute refers to, in its own group or one around it. */
    private Set<String> describing() {
        Set<String> names = new HashSet<>();
        for (Variable variable : variables) {
            variable.dimensions().forEach(dimension -> names.add(dimension.key()));
            for (String reference : REFERENCES) {
                for (String word : variable.attributes().text(reference).split("\\s+", -1)) {
                    resolve(word, Variable.groupOf(variable.name())).ifPresent(found -> names.add(found.name()));
                }
            }
        }
        return names;
    }

    private Optional<Variable> resolve(String name, String group) {
        if (name.isEmpty()) {
            return Optional.empty();
        }
        return group.isEmpty() || name.startsWith("/")
                ? find(name)
                : find(group + name).or(() -> resolve(name, Variable.groupOf(group.substring(0, group.length() - 1))));
    }

    /** Plain HDF5 declares nothing: there, {@code t} or {@code x} beside a table that it fits is a coordinate. */
    private static boolean isUndeclaredCoordinate(Variable variable, List<Variable> all) {
        if (!variable.isVector()) {
            return false;
        }
        Role role = Role.of(variable.shortName());
        long length = variable.extents().get(0).length();
        return Coordinates.namesTimes(variable)
                || ((role == Role.RUN || role == Role.POSITION)
                        && all.stream().anyMatch(other -> other.extents().size() > 1 && other.hasExtent(length)));
    }

    private static String listed(List<Variable> variables) {
        return variables.stream().limit(MOST_LISTED).map(Variable::outline).collect(Collectors.joining(", "))
                + (variables.size() > MOST_LISTED ? " and " + (variables.size() - MOST_LISTED) + " more" : "");
    }
}
