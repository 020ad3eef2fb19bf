package dev.longshot.pipeline.internal.python;

import dev.longshot.dynamics.SimulatorException;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.support.Stopped;
import java.io.EOFException;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;

/**
 * The way back to the Python program that started Longshot, and that holds the user's model. Each thread that asks at the same time has
 * a connection of its own. All numbers are little-endian.
 *
 * <p>A request is four 32-bit integers (the verb, a count of states, a count of steps, and a count of values) and then those values, as
 * doubles. A reply is two such integers (0, or 1 for a failure; and a count of bytes) and then those bytes: doubles, or a text in UTF-8.
 */
final class Link implements AutoCloseable {
    /** The environment variable that holds the path of the program's socket. */
    private static final String VARIABLE = "LONGSHOT_PYTHON_SOCKET";

    private static final int VERSION = 1;
    private static final int REQUEST_HEAD = 4 * Integer.BYTES;
    private static final int REPLY_HEAD = 2 * Integer.BYTES;

    /** What is asked. Its number on the wire is its place here. */
    enum Verb {
        /**
         * The count is this protocol's version. The reply is a hash of the user's code; then, if a model has an emulator, a line with the
         * steps that one call of it covers; and last a model's greeting.
         */
        DESCRIBE,
        /** From each state's draws to the observables and then the states. */
        START,
        /** From the states, and then their draws step by step, to the same. */
        ADVANCE,
        /** From the states to their observables. */
        OBSERVE,
        /** From a black box's inputs to its outputs. */
        EVALUATE,
        /** From the states to those after that count of the model's emulated steps. */
        EMULATE,
        /** From the states, which stand at that step, to their scores. */
        SCORE
    }

    private final Path socket;
    private final Queue<Connection> idle = new ConcurrentLinkedQueue<>();

    private Link(Path socket) {
        this.socket = socket;
    }

    /** @param type the key to blame if no Python program is waiting */
    static Link open(Key type) {
        String path = System.getenv(VARIABLE);
        if (path == null) {
            throw type.error(
                    "this model lives in a Python program, which must start the run itself; call longshot.estimate there");
        }
        return new Link(Path.of(path));
    }

    /** The lines of the reply to {@link Verb#DESCRIBE}. */
    List<String> describe() {
        return ask(Verb.DESCRIBE, VERSION, 0, new double[0], Link::text).lines().toList();
    }

    /**
     * The values of a reply.
     *
     * @throws SimulatorException if the user's code raised an exception
     * @throws Stopped if the program has hung up, as it does when it is interrupted
     */
    double[] ask(Verb verb, int count, int steps, double[] values) {
        return ask(verb, count, steps, values, bytes -> {
            double[] reply = new double[bytes.remaining() / Double.BYTES];
            bytes.asDoubleBuffer().get(reply);
            return reply;
        });
    }

    @Override
    public void close() {
        for (Connection connection = idle.poll(); connection != null; connection = idle.poll()) {
            IOUtils.closeQuietly(connection.channel);
        }
    }

    private <T> T ask(Verb verb, int count, int steps, double[] values, Function<ByteBuffer, T> reader) {
        try {
            Connection waiting = idle.poll();
            Connection connection = waiting == null ? new Connection(socket) : waiting;
            connection.send(verb, count, steps, values);
            ByteBuffer head = connection.receive(REPLY_HEAD);
            boolean failed = head.getInt() != 0;
            ByteBuffer body = connection.receive(head.getInt());
            try {
                if (failed) {
                    throw new SimulatorException(0, text(body));
                }
                return reader.apply(body);
            } finally {
                idle.add(connection);
            }
        } catch (IOException hungUp) {
            throw new Stopped("stopped by its Python program");
        }
    }

    private static String text(ByteBuffer bytes) {
        return StandardCharsets.UTF_8.decode(bytes).toString();
    }

    private static final class Connection {
        private final SocketChannel channel;
        private ByteBuffer buffer = ByteBuffer.allocateDirect(0);

        Connection(Path socket) throws IOException {
            channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
        }

        @SuppressWarnings("EnumOrdinal") // The order of the verbs is the protocol.
        void send(Verb verb, int count, int steps, double[] values) throws IOException {
            ByteBuffer request = room(REQUEST_HEAD + values.length * Double.BYTES);
            request.putInt(verb.ordinal()).putInt(count).putInt(steps).putInt(values.length);
            request.asDoubleBuffer().put(values);
            for (request.rewind(); request.hasRemaining(); ) {
                channel.write(request);
            }
        }

        /** It is valid until the next call. */
        ByteBuffer receive(int bytes) throws IOException {
            ByteBuffer reply = room(bytes);
            while (reply.hasRemaining()) {
                if (channel.read(reply) < 0) {
                    throw new EOFException();
                }
            }
            return reply.flip();
        }

        private ByteBuffer room(int bytes) {
            if (buffer.capacity() < bytes) {
                buffer = ByteBuffer.allocateDirect(bytes + bytes / 4).order(ByteOrder.LITTLE_ENDIAN);
            }
            return buffer.clear().limit(bytes);
        }
    }
}
