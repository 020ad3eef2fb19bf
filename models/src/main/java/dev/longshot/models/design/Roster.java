package dev.longshot.models.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The scaled places of a design's runs at each fidelity, as more are chosen. */
final class Roster {
    /**
     * The target gets at least this share of the cost. A discrepancy that few runs have measured may seem too small to be worth another.
     */
    private static final double TARGET_SHARE = 1.0 / 3;

    private final Setup setup;
    private final List<List<double[]>> taken = new ArrayList<>();
    private final List<List<double[]>> planned = new ArrayList<>();
    private final List<double[]> added = new ArrayList<>();
    private double addedCost;

    Roster(Region region, Setup setup, Observations runs) {
        this.setup = setup;
        for (int fidelity = 0; fidelity < setup.fidelities(); fidelity++) {
            taken.add(new ArrayList<>());
            planned.add(new ArrayList<>());
        }
        for (int i = 0; i < runs.size(); i++) {
            int fidelity = setup.fidelity(runs.points()[i]);
            double[] scaled = region.site(setup.place(runs.points()[i])).scaled();
            taken.get(fidelity).add(scaled);
            if (Arrays.stream(runs.values()[i]).limit(setup.outputs()).noneMatch(Double::isFinite)) {
                planned.get(fidelity).add(scaled);
            }
        }
    }

    /** The places of all the runs of a fidelity. */
    List<double[]> taken(int fidelity) {
        return taken.get(fidelity);
    }

    int size() {
        return taken.stream().mapToInt(List::size).sum();
    }

    /** The points that were added, each with its fidelity. */
    List<double[]> added() {
        return added;
    }

    double addedCost() {
        return addedCost;
    }

    /** That of all the runs whose cost is known, in runs of the target. */
    double cost() {
        return taken(0).size()
                + Arrays.stream(setup.choices())
                        .mapToDouble(fidelity ->
                                setup.cost(fidelity) * taken(fidelity).size())
                        .sum();
    }

    void add(Region.Site site, int fidelity) {
        taken.get(fidelity).add(site.scaled());
        planned.get(fidelity).add(site.scaled());
        added.add(setup.point(site.point(), fidelity));
        addedCost += setup.cost(fidelity);
    }

    /** A response as if the runs without an output were done. */
    <R> R informed(R response, Belief<R> belief) {
        R informed = response;
        for (int fidelity = 0; fidelity < planned.size(); fidelity++) {
            informed = belief.given(informed, planned.get(fidelity), fidelity);
        }
        return informed;
    }

    /** As {@link Response#believing}. */
    interface Belief<R> {
        R given(R response, List<double[]> more, int fidelity);
    }

    /**
     * Adds the run that teaches the most for its cost, of those that cost no more than what is left.
     *
     * @param sites the best first; at least one
     * @return whether there is any
     */
    boolean addBest(List<Region.Site> sites, Places places, double left) {
        boolean due = left >= 1 && taken(0).size() < TARGET_SHARE * cost();
        int[] open = IntStream.concat(IntStream.of(0), Arrays.stream(setup.choices()))
                .filter(fidelity -> setup.cost(fidelity) <= left && (fidelity == 0 || !due))
                .toArray();
        double[][] scaled = sites.stream().map(Region.Site::scaled).toArray(double[][]::new);
        double best = 0;
        int site = 0;
        int chosen = left >= 1 ? 0 : -1;
        for (int fidelity : setup.choices().length == 0 ? new int[0] : open) {
            double[] gains = places.gains().apply(scaled, fidelity);
            for (int i = 0; i < gains.length; i++) {
                if (gains[i] / setup.cost(fidelity) > best
                        && (fidelity == 0 || sites.get(i).apart(taken(fidelity)))) {
                    best = gains[i] / setup.cost(fidelity);
                    site = i;
                    chosen = fidelity;
                }
            }
        }
        if (chosen >= 0) {
            add(sites.get(site), chosen);
        }
        return chosen >= 0;
    }
}
