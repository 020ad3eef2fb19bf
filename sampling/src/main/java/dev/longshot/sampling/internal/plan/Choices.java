package dev.longshot.sampling.internal.plan;

/** Hears of the settings that Longshot chooses, by their dotted names, so that a run can be explained and repeated. */
public interface Choices {
    /** For a plan that is only looked at. */
    Choices UNHEARD = choice -> {};

    /** Records a chosen value with its reason, and returns it. */
    default <T> T choose(String setting, T value, String reason) {
        return value;
    }

    /** Records a choice that follows from the other settings again whenever they are repeated, and so is none of them. */
    void note(String choice);

    /** Records a value that follows from a choice. */
    default void set(String setting, Object value) {}

    /** Drops a setting whose place a choice has taken. */
    default void remove(String setting) {}

    /** The same listener, who hears of notes alone. The settings belong to a method that the configuration does not name. */
    default Choices aside() {
        return choice -> note(choice);
    }
}
