package dev.longshot.sampling.internal.doubt;

import java.util.AbstractList;
import java.util.List;

/** The sentences of some doubts, which keep their codes. An estimate's components are fixed, and its doubts are a list of sentences. */
public final class Doubts extends AbstractList<String> {
    private final List<Doubt> doubts;

    public Doubts(List<Doubt> doubts) {
        this.doubts = List.copyOf(doubts);
    }

    /** The doubts behind some sentences. Those that come without codes are read as the releases read them. */
    public static List<Doubt> of(List<String> sentences) {
        return sentences instanceof Doubts coded
                ? coded.doubts
                : sentences.stream().map(ReleasedDoubts::read).toList();
    }

    @Override
    public String get(int index) {
        return doubts.get(index).sentence();
    }

    @Override
    public int size() {
        return doubts.size();
    }
}
