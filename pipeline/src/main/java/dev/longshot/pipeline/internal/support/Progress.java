package dev.longshot.pipeline.internal.support;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressState;
import org.jspecify.annotations.Nullable;

/** One stage's clock and progress bar. A screen gets one line that is redrawn; a log gets a line every 15 seconds. */
public final class Progress implements AutoCloseable {
    private static final int BAR = 30;

    private final String name;
    private final Terminal terminal;
    private long started = System.nanoTime();
    private volatile @Nullable ProgressBar bar;
    private volatile boolean closed;
    private final AtomicLong skipped = new AtomicLong();
    private volatile LongConsumer counter = amount -> {};

    public Progress(String name, Terminal terminal) {
        this.name = name;
        this.terminal = terminal;
    }

    public LongConsumer start(long total) {
        started = System.nanoTime();
        ProgressBar shown = new ProgressBarBuilder()
                .setInitialMax(total)
                .setUpdateIntervalMillis(terminal.interactive() ? 250 : 15_000)
                .setRenderer((state, width) -> render(state))
                .setConsumer(new DelegatingProgressBarConsumer(this::draw, 100))
                .build();
        bar = shown;
        counter = shown::stepBy;
        return counter;
    }

    /** Counts work that an earlier run did, which says nothing about the speed. */
    public void skip(long amount) {
        skipped.addAndGet(amount);
        counter.accept(amount);
    }

    public double share() {
        ProgressBar shown = bar;
        return shown == null ? 0 : shown.getNormalizedProgress();
    }

    public void note(String text) {
        terminal.note(name + ": " + text);
    }

    /** Ends the bar, and returns the seconds taken. A log gets a line with them. */
    public double finish() {
        close();
        double seconds = Math.round(elapsed() * 100) / 100.0;
        terminal.log(String.format(Locale.ROOT, "%s: done in %.1f s", name, seconds));
        return seconds;
    }

    @Override
    public void close() {
        if (bar != null) {
            closed = true;
            bar.close();
            bar = null;
            if (terminal.interactive()) {
                draw("");
            }
        }
    }

    private String render(ProgressState state) {
        double share = state.getNormalizedProgress();
        double fresh = share - (double) skipped.get() / state.getMax();
        if (closed || (!terminal.interactive() && !(fresh > 0))) {
            return "";
        }
        long left = Math.round(elapsed() * (1 - share) / fresh);
        String filled = "#".repeat((int) (BAR * share));
        String time = fresh > 0 ? String.format(Locale.ROOT, "%d:%02d left", left / 60, left % 60) : "";
        return String.format(Locale.ROOT, "%-12s [%-" + BAR + "s] %3.0f%%  %s", name, filled, 100 * share, time);
    }

    private void draw(String line) {
        if (terminal.interactive()) {
            terminal.err().print("\r\033[K" + line);
            terminal.err().flush();
        } else if (!line.isEmpty()) {
            terminal.note(line);
        }
    }

    private double elapsed() {
        return (System.nanoTime() - started) / 1e9;
    }
}
