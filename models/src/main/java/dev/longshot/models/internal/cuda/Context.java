package dev.longshot.models.internal.cuda;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One GPU's memory and loaded kernels. CUDA keeps the current device by thread, and a pool's threads come and go, so each call first
 * binds its thread to this one. All work goes to the default stream, and so runs in the order of the calls.
 */
final class Context implements Engine.Memory {
    private static final int THREADS_PER_BLOCK = 128;
    private static final int MOST_ARGUMENTS = 16;

    private final Driver driver;
    private final int device;
    private final Pointer handle;
    private final Pointer module;
    private final Map<String, Pointer> kernels = new HashMap<>();
    private final List<Long> allocations = new ArrayList<>();

    /** A launch's pointers to its arguments, and then the arguments. The driver copies them before it returns. */
    private final Memory arguments = new Memory(2L * MOST_ARGUMENTS * Long.BYTES);

    /** @param refusal what to say if the driver does not take the code */
    Context(Driver driver, int device, byte[] code, String refusal) {
        this.driver = driver;
        this.device = device;
        PointerByReference found = new PointerByReference();
        GpuException.check(
                driver,
                driver.cuDevicePrimaryCtxRetain(found, device),
                "it may be busy or out of memory, as it could not be opened");
        handle = found.getValue();
        bind();
        int status = driver.cuModuleLoadData(found, code);
        if (status != 0) {
            driver.cuDevicePrimaryCtxRelease(device);
        }
        GpuException.check(driver, status, refusal);
        module = found.getValue();
        for (int i = 0; i < MOST_ARGUMENTS; i++) {
            arguments.setPointer((long) i * Long.BYTES, arguments.share(place(i)));
        }
    }

    @Override
    public synchronized Buffer zeros(int length) {
        bind();
        long[] address = new long[1];
        GpuException.check(
                driver,
                driver.cuMemAlloc(address, (long) Float.BYTES * Math.max(1, length)),
                "the GPU has no room for the networks; lower gan.conditions or gan.draws");
        allocations.add(address[0]);
        check(driver.cuMemsetD32(address[0], 0, length));
        return new Region(this, address[0], length);
    }

    @Override
    public synchronized void release() {
        bind();
        try {
            allocations.forEach(address -> check(driver.cuMemFree(address)));
            allocations.clear();
            check(driver.cuModuleUnload(module));
        } finally {
            driver.cuDevicePrimaryCtxRelease(device);
        }
    }

    /** Prepares a kernel. Its first argument is the number of threads. */
    Call call(String kernel, int threads) {
        return new Call(kernel, threads);
    }

    /** A kernel's arguments, in the order and with the types of its declaration. */
    final class Call {
        private final String kernel;
        private final int threads;
        private final long[] values = new long[MOST_ARGUMENTS];
        private int count;

        private Call(String kernel, int threads) {
            this.kernel = kernel;
            this.threads = threads;
            values[count++] = threads;
        }

        Call ints(int... numbers) {
            for (int number : numbers) {
                values[count++] = number;
            }
            return this;
        }

        Call flag(boolean set) {
            return ints(set ? 1 : 0);
        }

        Call floats(double... numbers) {
            for (double number : numbers) {
                ints(Float.floatToRawIntBits((float) number));
            }
            return this;
        }

        Call buffers(Buffer... buffers) {
            for (Buffer buffer : buffers) {
                optional(buffer);
            }
            return this;
        }

        Call optional(@Nullable Buffer buffer) {
            values[count++] = buffer == null ? 0 : ((Region) buffer).address();
            return this;
        }

        /** Queues it, and does not wait. */
        void launch() {
            Context.this.launch(kernel, threads, values);
        }
    }

    private synchronized void launch(String kernel, int threads, long[] values) {
        bind();
        // CUDA's hosts are little-endian, so an argument of four bytes lies at the start of its place.
        arguments.write(place(0), values, 0, values.length);
        int blocks = (threads - 1) / THREADS_PER_BLOCK + 1;
        check(driver.cuLaunchKernel(
                kernels.computeIfAbsent(kernel, this::find),
                blocks,
                1,
                1,
                THREADS_PER_BLOCK,
                1,
                1,
                0,
                null,
                arguments,
                null));
    }

    private Pointer find(String kernel) {
        PointerByReference function = new PointerByReference();
        check(driver.cuModuleGetFunction(function, module, kernel));
        return function.getValue();
    }

    private static long place(int argument) {
        return (long) (MOST_ARGUMENTS + argument) * Long.BYTES;
    }

    private void bind() {
        check(driver.cuCtxSetCurrent(handle));
    }

    private void check(int status) {
        GpuException.check(driver, status, "the GPU failed");
    }

    private record Region(Context context, long address, int length) implements Buffer {
        @Override
        public Buffer slice(int first, int count) {
            return new Region(
                    context, address + (long) Float.BYTES * Objects.checkFromIndexSize(first, count, length), count);
        }

        @Override
        public void write(double[] values) {
            Objects.checkFromToIndex(length, values.length, length);
            float[] singles = new float[length];
            for (int i = 0; i < length; i++) {
                singles[i] = (float) values[i];
            }
            context.bind();
            context.check(context.driver.cuMemcpyHtoD(address, singles, (long) Float.BYTES * length));
        }

        @Override
        public double[] read() {
            float[] singles = new float[length];
            context.bind();
            context.check(context.driver.cuMemcpyDtoH(singles, address, (long) Float.BYTES * length));
            double[] values = new double[length];
            for (int i = 0; i < length; i++) {
                values[i] = singles[i];
            }
            return values;
        }
    }
}
