import dev.longshot.dynamics.*;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.auto.*;
import java.nio.file.Path;

/** A burst of a chaotic flow, by restored clones. It trains for some minutes, and goes on from its folder if it is stopped. */
class RestoredFlow {
    public static void main(String[] args) {
        Problem burst = Problem.atHorizon(KuramotoSivashinsky.standard(), Event.above(2.35));
        Estimator estimator = Estimator.of(burst).method("restored-clones").budget(200_000);
        System.out.println(estimator.folder(Path.of("runs/flow"), "standard").estimate(Seed.of(42)));
    }
}
