package dev.longshot.datasets;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which axis of a variable is time, and which other variable holds the times. */
record Coordinates(Catalogue catalogue, Variable variable) {
    /** What a vector of times is called where nothing else marks it, the surest name first. */
    private static final List<String> TIMES = List.of("time", "times", "t", "step", "steps");

    private static final Pattern EPOCH = Pattern.compile("(?i)\\w+\\s+since\\s.*");
    private static final Pattern DURATION =
            Pattern.compile("(?i)[mun]?s|h|((milli|micro|nano)?second|sec|minute|hour|day|year)s?");

    private static final Pattern LEAD = Pattern.compile(
            "lead(_?(time|day|hour|month|year))?s?|(forecast|fcst)_?(period|step|hour|day|month|lead)s?");
    private static final Pattern START = Pattern.compile(
            "(init(ial(i[sz]ation)?)?|start|issue|(forecast_)?ref(erence)?)(_?(time|date))?s?|hdate|date|year");

    static boolean namesTimes(Variable variable) {
        // A capital T is as likely to be a temperature.
        return TIMES.contains(Role.plain(variable.shortName()))
                && !variable.shortName().matches("T\\b.*");
    }

    /** The role of each axis. What the dimensions declare comes first, and a vector of times along one of them second. */
    List<Role> roles() {
        List<Variable.Dimension> dimensions = variable.dimensions();
        List<Role> roles =
                new ArrayList<>(dimensions.stream().map(this::declared).toList());
        List<Integer> axes = IntStream.range(0, roles.size())
                .filter(axis -> dimensions.get(axis).length() != 1)
                .boxed()
                .toList();
        // In a forecast ensemble a path runs along the lead, and each start is one more run.
        boolean twoTimes =
                axes.stream().filter(axis -> roles.get(axis) == Role.TIME).count() > 1;
        List<Integer> leads = axes.stream()
                .filter(axis -> isLead(dimensions.get(axis), twoTimes))
                .toList();
        if (leads.size() == 1) {
            axes.forEach(axis -> roles.set(
                    axis,
                    leads.contains(axis)
                            ? Role.TIME
                            : roles.get(axis) == Role.TIME || isStart(dimensions.get(axis))
                                    ? Role.RUN
                                    : roles.get(axis)));
        }
        if (axes.stream().noneMatch(axis -> roles.get(axis) == Role.TIME)) {
            List<Integer> timed = axes.stream()
                    .filter(axis -> roles.get(axis) == Role.UNKNOWN || roles.get(axis) == Role.SAMPLE)
                    .filter(axis ->
                            timesAlong(dimensions.get(axis)).isPresent() || fitsLooseTimes(dimensions.get(axis)))
                    .toList();
            if (timed.size() == 1) {
                roles.set(timed.get(0), Role.TIME);
            }
        }
        return roles;
    }

    /** The times of an axis whose role is time. Their number may differ from its length. */
    Optional<Variable> times(Variable.Dimension dimension) {
        Optional<Variable> own = own(dimension);
        // A coordinate of steps or of samples only counts, so true times along it are better.
        return own.filter(coordinate -> isTimes(coordinate)
                        || (Role.of(dimension.name()) == Role.TIME
                                && !Role.plain(dimension.name()).contains("step")))
                .filter(coordinate -> !Role.plain(coordinate.shortName()).startsWith("step"))
                .or(() -> timesAlong(dimension))
                .or(() -> own)
                .or(this::looseTimes);
    }

    /** A vector of times that belongs to no other dimension, from the nearest group that has one. */
    Optional<Variable> looseTimes() {
        return vectors()
                .filter(Coordinates::namesTimes)
                .filter(vector -> List.of("", vector.name())
                        .contains(vector.extents().get(0).key()))
                .min(Comparator.comparingInt((Variable vector) ->
                                -Variable.groupOf(vector.name()).length())
                        .thenComparingInt(Coordinates::precedence));
    }

    /** The other vectors of numbers in the variable's group, and in those around it. */
    Stream<Variable> vectors() {
        return catalogue.variables().stream().filter(other -> isOtherVector(other) && other.isVisibleTo(variable));
    }

    private boolean isOtherVector(Variable other) {
        return other.isVector()
                && other.content() instanceof Variable.Numbers
                && !other.name().equals(variable.name());
    }

    private Role declared(Variable.Dimension dimension) {
        Role named = standardName(dimension).equals("realization") ? Role.RUN : Role.of(dimension.name());
        boolean timed = own(dimension)
                .filter(coordinate -> isTimes(coordinate)
                        || DURATION.matcher(coordinate.attributes().text("units"))
                                .matches())
                .isPresent();
        return timed && named != Role.RUN && named != Role.POSITION ? Role.TIME : named;
    }

    /** @param besideDates whether two dimensions are times, of which one that is a step or a duration is then the lead */
    private boolean isLead(Variable.Dimension dimension, boolean besideDates) {
        String name = Role.plain(dimension.name());
        boolean duration = own(dimension)
                .filter(coordinate ->
                        DURATION.matcher(coordinate.attributes().text("units")).matches())
                .isPresent();
        boolean dated = variable.dimensions().stream()
                .anyMatch(other -> isStart(other)
                        || own(other)
                                .filter(dates -> EPOCH.matcher(
                                                dates.attributes().text("units"))
                                        .matches())
                                .isPresent());
        return LEAD.matcher(name).matches()
                || standardName(dimension).equals("forecast_period")
                || (besideDates && dated && (duration || name.equals("step")));
    }

    private boolean isStart(Variable.Dimension dimension) {
        return START.matcher(Role.plain(dimension.name())).matches()
                || standardName(dimension).equals("forecast_reference_time");
    }

    private String standardName(Variable.Dimension dimension) {
        return own(dimension)
                .map(coordinate -> coordinate.attributes().text("standard_name"))
                .orElse("");
    }

    private Optional<Variable> own(Variable.Dimension dimension) {
        return catalogue.find(dimension.key()).filter(this::isOtherVector);
    }

    private Optional<Variable> timesAlong(Variable.Dimension dimension) {
        return vectors()
                .filter(vector -> !dimension.key().isEmpty()
                        && vector.extents().get(0).key().equals(dimension.key()))
                .filter(Coordinates::isTimes)
                .min(Comparator.comparingInt(Coordinates::precedence));
    }

    private boolean fitsLooseTimes(Variable.Dimension dimension) {
        return dimension.key().isEmpty()
                && looseTimes()
                        .filter(times -> times.extents().get(0).length() == dimension.length())
                        .isPresent();
    }

    /** By its name, or by the marks of the CF conventions. */
    private static boolean isTimes(Variable vector) {
        Attributes attributes = vector.attributes();
        return namesTimes(vector)
                || attributes.text("axis").equalsIgnoreCase("T")
                || attributes.text("standard_name").equals("time")
                || EPOCH.matcher(attributes.text("units")).matches();
    }

    private static int precedence(Variable vector) {
        return namesTimes(vector) ? TIMES.indexOf(Role.plain(vector.shortName())) : TIMES.size();
    }
}
