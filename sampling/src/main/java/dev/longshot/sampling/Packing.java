package dev.longshot.sampling;

import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * How values of one type become packets, and come back with the same bits. Packets are stored, so a packing's layout is a
 * file format.
 *
 * @param work how much of the reported progress a value stands for
 * @param <T> the type
 */
public record Packing<T>(BiConsumer<Packet, T> write, Function<Packet, T> read, ToLongFunction<T> work) {
    /** One value's packet. */
    public Packet pack(T value) {
        Packet packet = new Packet();
        write.accept(packet, value);
        return packet;
    }
}
