package dev.longshot.datasets;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;

/** A row's cells in one string. A string for each would take ten times the room of the text. */
final class PackedCells extends AbstractList<String> implements RandomAccess {
    private final String text;
    private final int[] ends;

    PackedCells(List<String> cells) {
        text = String.join("", cells);
        ends = new int[cells.size()];
        for (int i = 0, end = 0; i < ends.length; i++) {
            end += cells.get(i).length();
            ends[i] = end;
        }
    }

    @Override
    public String get(int index) {
        return text.substring(index == 0 ? 0 : ends[index - 1], ends[index]);
    }

    @Override
    public int size() {
        return ends.length;
    }
}
