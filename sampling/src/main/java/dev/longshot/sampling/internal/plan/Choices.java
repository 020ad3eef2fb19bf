package dev.longshot.sampling.internal.plan;

/** Hears of the settings that Longshot chooses, by their dotted names, so that a run can be explained and repeated. */
public interface Choices {
    /** Records a chosen value with its reason, and returns it. */
    <T> T choose(String setting, T value, String reason);

    /** Records a value that follows from a choice. */
    void set(String setting, Object value);

    /** Drops a setting whose place a choice has taken. */
    void remove(String setting);
}
