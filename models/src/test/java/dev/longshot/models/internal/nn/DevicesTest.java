package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.models.internal.engine.Lattice;
import java.util.List;
import org.junit.jupiter.api.Test;

class DevicesTest {
    @Test
    void anOldCLibraryIsNamed() {
        Devices.requireGlibc("2.35");
        Devices.requireGlibc("2.100");

        assertTrue(assertThrows(DeviceException.class, () -> Devices.requireGlibc("2.28"))
                .getMessage()
                .contains("needs glibc 2.35, and this machine has 2.28"));
    }

    @Test
    void aNetworkTooLargeForMemoryIsRefusedBeforeItIsBuilt() {
        Lattice plane = new Lattice(List.of(new Lattice.Side(512, true), new Lattice.Side(512, true)));
        NetworkParameters.Size size =
                new Blueprint(plane, 1, network -> network.convolve(4_000, 1).convolve(1, 1)).size();

        assertEquals(2L * 9 * 4_000 * 512 * 512, size.multiplications());
        assertTrue(Devices.lackOfRoom(KernelDevice.cpu(), size, 64)
                .orElseThrow()
                .startsWith("the network is too large for memory"));
    }
}
