package dev.longshot.sampling.internal.doubt;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import java.util.AbstractList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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

    /** An estimate whose doubts about its own spread have this remedy, in place of one that is for a splitter's weights. */
    public static Estimate withNextStep(Estimate estimate, String step) {
        Set<String> spread = Stream.of(DoubtCode.NOT_REACHED, DoubtCode.FEW_ANCESTORS, DoubtCode.HEAVY_TAILS)
                .map(DoubtCode::code)
                .collect(Collectors.toSet());
        return estimate.withDoubts(new Doubts(of(estimate.doubts()).stream()
                .map(doubt -> spread.contains(doubt.code()) ? doubt.withNextStep(step) : doubt)
                .toList()));
    }
}
