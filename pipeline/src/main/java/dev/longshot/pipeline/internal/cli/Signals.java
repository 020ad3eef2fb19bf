package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import java.lang.reflect.Proxy;

/**
 * Turns signals into a request to stop; a second one ends the JVM. A shutdown hook would not do: it runs beside the hooks that end
 * child processes and Spark. The JDK keeps {@code sun.misc.Signal} for this, but javac warns of any direct use.
 */
public final class Signals {
    private static final int KILLED_BY = 128;

    private Signals() {}

    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the parent's end.
    public static void sendTo(Stop stop, Terminal terminal) {
        handle("HUP", 1, stop, terminal);
        handle("INT", 2, stop, terminal);
        handle("TERM", 15, stop, terminal);
        // A Python program that is killed, as a notebook's kernel often is, sends no signal.
        if (Boolean.getBoolean("longshot.tied")) {
            ProcessHandle.current()
                    .parent()
                    .ifPresent(parent -> parent.onExit().thenRun(() -> {
                        if (!stop.request("the end of its Python program") && !stop.requested()) {
                            System.exit(KILLED_BY + 1);
                        }
                    }));
        }
    }

    /** Whether the signal is now handled. Windows lacks some, and then the JVM's own answer stays. */
    private static boolean handle(String name, int number, Stop stop, Terminal terminal) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object answer = Proxy.newProxyInstance(
                    Signals.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        if (!stop.request("SIG" + name)) {
                            System.exit(KILLED_BY + number);
                        }
                        terminal.note("Stopping, and saving the work in hand. A second signal ends Longshot at once.");
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), answer);
            return true;
        } catch (ReflectiveOperationException unavailable) {
            return false;
        }
    }
}
