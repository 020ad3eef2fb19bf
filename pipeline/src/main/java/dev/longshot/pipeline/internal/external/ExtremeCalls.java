package dev.longshot.pipeline.internal.external;

import dev.longshot.pipeline.internal.store.ModelVersions;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/**
 * Keeps the calls of a black box that a change to its tail would show in: the one that goes furthest into the event, and those with the
 * least and the greatest value of each input, and of each of several outputs.
 */
final class ExtremeCalls {
    private static final int MOST_INPUTS = 100;

    /** They are written no more often than this. */
    private static final long PAUSE_NANOS = 500_000_000;

    private final ModelVersions.Place place;
    private final int sign;
    private final Map<Integer, ModelVersions.Call> best =
            new TreeMap<>(Comparator.comparing((Integer kind) -> kind < 0).thenComparing(Math::abs));
    private long written = System.nanoTime();
    private boolean changed;

    /** @param sign 1 if the event is in the output's upper tail, and −1 if in the lower */
    ExtremeCalls(ModelVersions.Place place, int sign) {
        this.place = place;
        this.sign = sign;
        place.extremes().forEach(this::compare);
        changed = false;
    }

    synchronized void add(ModelVersions.Call call) {
        compare(call);
        if (System.nanoTime() - written > PAUSE_NANOS) {
            write();
        }
    }

    synchronized void write() {
        if (changed) {
            place.recordExtremes(best.values().stream().distinct().toList());
        }
        changed = false;
        written = System.nanoTime();
    }

    private void compare(ModelVersions.Call call) {
        int outputs = call.outputs().length > 1 ? call.outputs().length : 0;
        for (int kind = -2 * outputs; kind <= 2 * Math.min(MOST_INPUTS, call.inputs().length); kind++) {
            ModelVersions.Call known = best.get(kind);
            if (known == null || reach(call, kind) > reach(known, kind)) {
                best.put(kind, call);
                changed = true;
            }
        }
    }

    private double reach(ModelVersions.Call call, int kind) {
        return kind == 0
                ? sign * call.outputs()[0]
                : (kind % 2 == 0 ? 1 : -1) * (kind < 0 ? call.outputs() : call.inputs())[(Math.abs(kind) - 1) / 2];
    }
}
