import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Weights;

/** Longshot as a library. It needs dev.longshot:sampling alone. */
public final class FirstEstimate {
    public static void main(String[] args) {
        Tail tail = Splitting.of(Lorenz96.standard())
                .particles(1_000)
                .replicates(30)
                .weights(Weights.selfSimilar(1_560))
                .cloner(Cloner.gaussian(0.871))
                .estimate(Event.above(1_560, 1_680), Seed.of(42));
        tail.estimates().forEach(found -> System.out.println(found.probability() + " +- " + found.standardError()));
    }
}
