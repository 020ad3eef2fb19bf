package dev.longshot.sampling;

/** The Euclidean distance between states. */
final class Distance {
    private Distance() {}

    static double between(double[] a, double[] b) {
        double squares = 0;
        for (int j = 0; j < a.length; j++) {
            squares += (a[j] - b[j]) * (a[j] - b[j]);
        }
        return Math.sqrt(squares);
    }
}
