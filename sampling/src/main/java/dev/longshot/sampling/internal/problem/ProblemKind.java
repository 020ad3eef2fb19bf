package dev.longshot.sampling.internal.problem;

/** The three kinds of question. */
public enum ProblemKind {
    HORIZON("an event at the horizon"),
    PATH("an event along the path"),
    BLACK_BOX("a black box");

    private final String words;

    ProblemKind(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }
}
