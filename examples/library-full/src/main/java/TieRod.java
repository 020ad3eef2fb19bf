import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.*;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.auto.*;
import java.util.List;

/** How likely is a rod's load to exceed its strength, and what are both when it does? */
class TieRod {
    public static void main(String[] args) {
        Inputs inputs = Inputs.of(List.of(Input.normal("strength", 400, 30), Input.normal("load", 200, 40)));
        Answer answer = Estimator.of(inputs.problem((x, seed) -> x[0] - x[1], Event.below(0))).estimate(Seed.of(42));
        System.out.println(answer + "\n" + answer.designPoints(0));
    }
}
