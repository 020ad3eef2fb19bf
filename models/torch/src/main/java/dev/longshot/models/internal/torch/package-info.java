/** PyTorch as a device for networks, through JavaCPP. The CPU and a GPU run the same code. */
@NullMarked
package dev.longshot.models.internal.torch;

import org.jspecify.annotations.NullMarked;
