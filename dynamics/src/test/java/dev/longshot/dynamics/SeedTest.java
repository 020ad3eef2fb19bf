package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SeedTest {
    @Test
    void streamsNeverChangeBetweenReleases() {
        // SplitMix64's published first outputs for the seed 1234567 become the state of xoshiro256++.
        long first = 6457827717110365317L;
        long fourth = 4593380528125082431L;
        assertEquals(
                Long.rotateLeft(first + fourth, 23) + first,
                Seed.of(1234567).random().nextLong());
    }

    @Test
    void relativesDiffer() {
        Set<Seed> seeds = new HashSet<>();
        for (int root = 0; root < 30; root++) {
            for (int i = 0; i < 30; i++) {
                seeds.add(Seed.of(root).child(i));
                seeds.add(Seed.of(root).child("stage " + i));
                for (int j = 0; j < 30; j++) {
                    seeds.add(Seed.of(root).child(i).child(j));
                }
            }
        }
        assertEquals(30 * 30 * 32, seeds.size());
    }
}
