package dev.longshot.models.internal.gp;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Finds the runs that were made at one place. */
public final class Repeats {
    private Repeats() {}

    /** The indices of scaled points, in groups whose members lie within a distance of their first. */
    public static List<List<Integer>> groups(double[][] points, double distance) {
        List<List<Integer>> groups = new ArrayList<>();
        List<double[]> firsts = new ArrayList<>();
        for (int i = 0; i < points.length; i++) {
            int group = 0;
            while (group < groups.size() && !near(firsts.get(group), points[i], distance)) {
                group++;
            }
            if (group == groups.size()) {
                groups.add(new ArrayList<>());
                firsts.add(points[i]);
            }
            groups.get(group).add(i);
        }
        return groups;
    }

    private static boolean near(double[] a, double[] b, double distance) {
        return Math.abs(a[0] - b[0]) < distance && Vectors.distance(a, b) < distance;
    }
}
