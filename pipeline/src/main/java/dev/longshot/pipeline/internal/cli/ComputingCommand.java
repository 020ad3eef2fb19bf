package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import picocli.CommandLine.Option;

/** A command that computes. Each takes {@code --threads}, so that one script can pass it to all. */
abstract class ComputingCommand implements Runnable {
    private static final int MAX_THREADS = 4_096;

    final Terminal terminal;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "The most threads to use (default: one per core). Results do not depend on it.")
    private int threads = Runtime.getRuntime().availableProcessors();

    ComputingCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    final int threads() {
        return threads;
    }

    /** Refuses a number that makes no sense. */
    final Workers workers() {
        if (threads < 1 || threads > MAX_THREADS) {
            throw new BadInputException(
                    "--threads: expected a number from 1 to " + MAX_THREADS + ", but found " + threads);
        }
        return Workers.of(threads);
    }
}
