import dev.longshot.dynamics.*;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.auto.Estimator;

class AutomaticEstimate {
    public static void main(String[] args) {
        System.out.println(Estimator.auto(Lorenz96.standard()).budget(200_000).estimate(Event.above(1_880), Seed.of(42)));
    }
}
