package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.internal.along.Replayer.Replayed;
import dev.longshot.sampling.internal.draws.BlindSpot;
import dev.longshot.sampling.internal.draws.CrankNicolson;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * {@link SubsetSimulation} on the height of a whole path. A member keeps its finished run, whose times and path are then at hand.
 *
 * @param levels the heights that a replicate climbs through
 * @param sizes that of a move at each
 * @param searching whether a replicate finds these for itself, and gives them as its notes
 * @param blind what it watches, and gives the probability of as its third note
 */
record PathSubset(Draws draws, double[] levels, double[] sizes, boolean searching, Optional<BlindSpot> blind)
        implements PathAlgorithm {
    static final int UNSEEN = 2;

    private static final int CHAIN = CrankNicolson.LENGTH;

    /** One that has yet to find its levels. */
    static PathSubset search(Draws draws) {
        return new PathSubset(draws, new double[0], new double[0], true, Optional.empty());
    }

    @Override
    public String method() {
        return SubsetSimulation.TYPE;
    }

    @Override
    public Object inputs() {
        return Stream.concat(Stream.of(method(), levels, sizes), blind.map(BlindSpot::inputs).stream())
                .toList();
    }

    @Override
    public double[][] notes(List<Passages> replicates) {
        double[][] notes = PathAlgorithm.super.notes(replicates).clone();
        if (blind.isPresent()) {
            double[] mean = new double[notes[UNSEEN].length];
            replicates.forEach(one -> Vectors.add(mean, 1.0 / replicates.size(), one.notes()[UNSEEN]));
            notes[UNSEEN] = mean;
        }
        return notes;
    }

    /** Its levels are fixed, and its runs have a horizon. */
    @Override
    public double limit(PathRules rules, double expected) {
        return Double.POSITIVE_INFINITY;
    }

    /** Only a fifth of the particles start chains. */
    @Override
    public int fewestOfUse() {
        return CHAIN * FEWEST;
    }

    @Override
    public int mostParticles(PathRules rules) {
        return Math.max(FEWEST, Math.min(5_000, (1 << 23) / draws.count()));
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        Replayer replayer = new Replayer(rules, draws, false);
        CrankNicolson chains = new CrankNicolson(draws.count(), searching, seed);
        double[] unseen = new double[rules.levels.thresholds()];
        Passages.Tally tally = new Passages.Tally(rules, seed);
        DoubleStream.Builder climbed = DoubleStream.builder();
        DoubleStream.Builder moved = DoubleStream.builder();
        List<Replayed> members =
                replayer.within(propagator, chains.fresh(Math.max(1, particles / CHAIN) * CHAIN), traced);
        for (int i = 0; i < members.size(); i++) {
            members.get(i).run().founder = i;
        }
        double mass = 1;
        for (int k = 0, answered = 0; !propagator.exhausted(); k++) {
            double level =
                    searching ? nextLevel(members, rules) : k < levels.length ? levels[k] : Double.POSITIVE_INFINITY;
            int end = (int) Arrays.stream(rules.heights)
                    .filter(height -> height <= level)
                    .count();
            for (Replayed member : members) {
                tally.add(member.run(), mass / members.size(), answered, end);
                rules.keep(member.run(), member.run().height < level ? mass / members.size() : 0);
                watch(rules, member, mass / members.size(), answered, Math.min(end, member.run().reached), unseen);
            }
            answered = end;
            List<Replayed> survivors = members.stream()
                    .filter(member -> member.run().height >= level)
                    .toList();
            if (survivors.isEmpty()) {
                break;
            }
            mass *= (double) survivors.size() / members.size();
            chains.step(searching ? chains.step() : sizes[k]);
            List<List<Replayed>> grown = chains.chains(
                    survivors,
                    members.size() / CHAIN,
                    Replayed::draws,
                    (heads, proposals) -> descended(heads, replayer.within(propagator, proposals, traced)),
                    member -> member.run().height >= level);
            members = grown.stream().flatMap(List::stream).toList();
            climbed.add(level);
            moved.add(chains.step());
        }
        return tally.finish(propagator, climbed.build().toArray(), moved.build().toArray(), unseen);
    }

    /** Some runs, each of which is given the founder of its chain's head. */
    private static List<Replayed> descended(List<Replayed> heads, List<Replayed> runs) {
        for (int c = 0; c < runs.size(); c++) {
            runs.get(c).run().founder = heads.get(c).run().founder;
        }
        return runs;
    }

    /** Adds a run in the blind spot to the thresholds whose heights have these places. */
    private void watch(PathRules rules, Replayed member, double weight, int first, int end, double[] unseen) {
        for (int level = 0; blind.isPresent() && level < unseen.length; level++) {
            if (rules.rank(level) >= first
                    && rules.rank(level) < end
                    && blind.get().holds(member.draws(), level)) {
                unseen[level] += weight;
            }
        }
    }

    /** The height that a fifth reach, or the next above the lowest where many tie. It is infinite once no further level is needed. */
    private static double nextLevel(List<Replayed> members, PathRules rules) {
        double[] heights = Vectors.of(members, member -> member.run().height);
        Arrays.sort(heights);
        return Arrays.stream(heights, heights.length - heights.length / CHAIN, heights.length)
                .filter(height -> height > heights[0])
                .limit(1)
                .filter(height -> height < rules.heights[rules.heights.length - 1])
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
    }
}
