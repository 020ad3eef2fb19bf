package dev.longshot.datasets;

import java.util.Arrays;
import java.util.Locale;

/** What an axis runs over, as far as a name tells. */
enum Role {
    RUN(
            "(run|trajector(y|ie)|traj|member|reali[sz]ation|ensemble|ens|case|simulation|replicate|particle|seed)s?(_id)?|ensemble_member|number"),
    /** Counts states, whether or not in the order of time. */
    SAMPLE("(sample|snapshot|record)s?"),
    /** Runs over the values of one state. */
    POSITION("x|y|z|(position|site|variable|component|mode)s?|space|lon|longitude"),
    UNKNOWN(""),
    TIME("t|(time_?)?steps?|(.+_)?times?");

    private final String names;

    Role(String names) {
        this.names = names;
    }

    static Role of(String name) {
        String plain = plain(name);
        return Arrays.stream(values())
                .filter(role -> plain.matches(role.names))
                .findFirst()
                .orElse(UNKNOWN);
    }

    /** In small letters, and without a unit as in "Time (ms)". */
    static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceFirst("\\s*[(\\[].*", "").replace(' ', '_');
    }
}
