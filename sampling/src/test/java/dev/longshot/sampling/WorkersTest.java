package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkersTest {
    @Test
    void nestedTasksKeepTheirOrderAndTheThreadLimit() {
        Workers workers = Workers.of(3);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        List<List<Integer>> found = workers.map(
                20,
                i -> workers.map(50, j -> {
                    threads.add(Thread.currentThread());
                    return 50 * i + j;
                }));
        assertEquals(
                IntStream.range(0, 1_000).boxed().toList(),
                found.stream().flatMap(List::stream).toList());
        assertTrue(threads.size() <= 3, threads::toString);
    }

    @Test
    void theFirstTasksFailureIsTheOneThrown() {
        RuntimeException failure = assertThrows(
                IllegalStateException.class,
                () -> Workers.of(4).forEach(100, i -> {
                    if (i >= 7) {
                        throw new IllegalStateException("task " + i);
                    }
                }));
        assertEquals("task 7", failure.getMessage());
    }
}
