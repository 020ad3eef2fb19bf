import dev.longshot.dynamics.*;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.auto.*;

/** How likely is a noisy particle to reach 3 at any time up to 10? Adaptive multilevel splitting answers. */
class FirstPassage {
    public static void main(String[] args) {
        Problem passage = Problem.firstPassage(OrnsteinUhlenbeck.of(1, 1, 0.0625, 10), Event.above(3));
        System.out.println(Estimator.of(passage).method("ams").budget(50_000).estimate(Seed.of(42)));
    }
}
