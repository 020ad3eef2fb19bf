package dev.longshot.dynamics;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;

/**
 * The name of a random stream. Streams form a tree: each piece of work derives its seed from its position in the job,
 * never from the order of execution, so no result depends on threads or machines.
 *
 * @param value any number
 */
public record Seed(long value) {
    /** The root of a tree of streams. */
    public static Seed of(long value) {
        return new Seed(value);
    }

    /**
     * The stream of the numbered part of this one.
     *
     * @param index from 0; the negative ones are where named parts begin
     */
    public Seed child(long index) {
        return new Seed(scramble(scramble(value) + index));
    }

    /** The stream of the named part of this one. */
    public Seed child(String name) {
        // The length keeps a name apart from the numbered children, and from every longer name.
        Seed seed = child(-1L - name.length());
        for (int i = 0; i < name.length(); i++) {
            seed = seed.child(name.charAt(i));
        }
        return seed;
    }

    /**
     * A new generator at the start of this stream.
     *
     * @return a xoshiro256++ generator, for one thread at a time
     */
    public UniformRandomProvider random() {
        SplitMix64 words = new SplitMix64(value);
        return new XoShiRo256PlusPlus(words.next(), words.next(), words.next(), words.next());
    }

    private static long scramble(long bits) {
        return new SplitMix64(bits).next();
    }
}
