// A stand-in for NVIDIA's driver and for NVRTC. It runs the real kernels on the CPU, one thread after another, and is as strict as the
// driver about contexts and about the bounds of copies. Where cuda.h is found, the compiler checks the functions against it.
#if __has_include(<cuda.h>)
#include <cuda.h>
#else
enum CUresult : int {};
enum CUdevice_attribute : int {};
typedef int CUdevice;
typedef unsigned long long CUdeviceptr;
typedef struct CUctx_st* CUcontext;
typedef struct CUmod_st* CUmodule;
typedef struct CUfunc_st* CUfunction;
typedef struct CUstream_st* CUstream;
#endif
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <utility>

#define __global__
#define __device__
static struct { int x; } blockIdx, blockDim, threadIdx;
#include "kernels.cu"

static const CUresult OK = CUresult(0), INVALID_VALUE = CUresult(1), NO_DEVICE = CUresult(100), INVALID_CONTEXT = CUresult(201),
                      NO_BINARY = CUresult(209), NOT_FOUND = CUresult(500);
static int devices = 1, capability = 90, driver_version = 12040, refuses = 0, faulty = 0;
static long launches, waits, allocations;
static thread_local CUcontext current;

template <typename... Types, size_t... I>
static void call(void (*kernel)(Types...), void** arguments, std::index_sequence<I...>) {
    kernel(*static_cast<Types*>(arguments[I])...);
}

template <typename... Types>
static void call(void (*kernel)(Types...), void** arguments) {
    call(kernel, arguments, std::index_sequence_for<Types...>());
}

struct Entry { const char* name; void (*run)(void**); };
#define ENTRY(name) {#name, [](void** arguments) { call(name, arguments); }}
static Entry entries[] = {ENTRY(convolve), ENTRY(weight_parts), ENTRY(fold), ENTRY(moment_parts), ENTRY(settle_moments),
                          ENTRY(rectify), ENTRY(slope_parts), ENTRY(learn_rectifier), ENTRY(propagate), ENTRY(combine),
                          ENTRY(adam), ENTRY(stretch), ENTRY(unstretch), ENTRY(cross_entropy), ENTRY(diversity)};

// Each allocation starts as NaN, and lies between guards of NaN. A stray read spoils a result, and a stray write fails the release.
static const size_t GUARD = 4096, MOST = 1 << 16;
static struct { CUdeviceptr start; size_t bytes; } blocks[MOST];
static size_t held;

static bool allocated(CUdeviceptr start, size_t bytes) {
    for (size_t i = 0; i < held; i++) {
        if (start >= blocks[i].start && start + bytes <= blocks[i].start + blocks[i].bytes) return true;
    }
    return false;
}

static CUresult copy(void* to, const void* from, CUdeviceptr on_device, size_t bytes) {
    if (!current) return INVALID_CONTEXT;
    if (!allocated(on_device, bytes)) return INVALID_VALUE;
    __atomic_add_fetch(&waits, 1, __ATOMIC_RELAXED);
    memcpy(to, from, bytes);
    return OK;
}

extern "C" {
void simulate(int count, int its_capability, int version, int refusing, int wrong) {
    devices = count, capability = its_capability, driver_version = version, refuses = refusing, faulty = wrong;
}
long long countLaunches() { return launches; }
long long countWaits() { return waits; }
long long countAllocations() { return allocations; }
long long countHeld() { return held; }

CUresult cuInit(unsigned) { return devices ? OK : NO_DEVICE; }
CUresult cuDriverGetVersion(int* version) { return *version = driver_version, OK; }
CUresult cuDeviceGetCount(int* count) { return *count = devices, OK; }
CUresult cuDeviceGet(CUdevice* device, int ordinal) { return *device = ordinal, OK; }
CUresult cuDeviceGetName(char* name, int length, CUdevice) { return snprintf(name, length, "Simulated GPU"), OK; }
CUresult cuDeviceTotalMem_v2(size_t* bytes, CUdevice) { return *bytes = size_t(80) << 30, OK; }
CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice) {
    *value = attribute == 75 ? capability / 10 : capability % 10;
    return attribute == 75 || attribute == 76 ? OK : INVALID_VALUE;
}
CUresult cuGetErrorString(CUresult error, const char** text) {
    *text = error == NO_DEVICE ? "no CUDA-capable device is detected" : error == NO_BINARY ? "no kernel image is available" : "invalid call";
    return OK;
}
CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) { return *context = (CUcontext) (device + 1L), OK; }
CUresult cuDevicePrimaryCtxRelease_v2(CUdevice) { return OK; }
CUresult cuCtxSetCurrent(CUcontext context) { return current = context, OK; }
CUresult cuModuleLoadData(CUmodule* module, const void*) {
    return *module = (CUmodule) entries, !current ? INVALID_CONTEXT : refuses ? NO_BINARY : OK;
}
CUresult cuModuleUnload(CUmodule) { return current ? OK : INVALID_CONTEXT; }
CUresult cuModuleGetFunction(CUfunction* function, CUmodule, const char* name) {
    for (Entry& entry : entries) {
        if (strcmp(entry.name, name) == 0) return *function = (CUfunction) &entry, OK;
    }
    return NOT_FOUND;
}
CUresult cuMemAlloc_v2(CUdeviceptr* start, size_t bytes) {
    if (!current) return INVALID_CONTEXT;
    if (bytes == 0 || held == MOST) return INVALID_VALUE;
    *start = (CUdeviceptr) memset(malloc(bytes + 2 * GUARD), 0xff, bytes + 2 * GUARD) + GUARD;
    blocks[held++] = {*start, bytes};
    allocations++;
    return OK;
}
CUresult cuMemFree_v2(CUdeviceptr start) {
    if (!current) return INVALID_CONTEXT;
    for (size_t i = 0; i < held; i++) {
        if (blocks[i].start != start) continue;
        unsigned char* before = (unsigned char*) start - GUARD;
        for (size_t j = 0; j < GUARD; j++) {
            if (before[j] != 0xff || before[GUARD + blocks[i].bytes + j] != 0xff) return INVALID_VALUE;
        }
        free(before);
        blocks[i] = blocks[--held];
        return OK;
    }
    return INVALID_VALUE;
}
CUresult cuMemsetD32_v2(CUdeviceptr start, unsigned value, size_t count) {
    if (!current) return INVALID_CONTEXT;
    if (value != 0 || !allocated(start, 4 * count)) return INVALID_VALUE;
    return memset((void*) start, 0, 4 * count), OK;
}
CUresult cuMemcpyHtoD_v2(CUdeviceptr to, const void* from, size_t bytes) { return copy((void*) to, from, to, bytes); }
CUresult cuMemcpyDtoH_v2(void* to, CUdeviceptr from, size_t bytes) { return copy(to, (void*) from, from, bytes); }
CUresult cuLaunchKernel(CUfunction function, unsigned grid, unsigned grid_y, unsigned grid_z, unsigned block, unsigned block_y,
                        unsigned block_z, unsigned shared, CUstream stream, void** arguments, void** extra) {
    if (!current) return INVALID_CONTEXT;
    if (grid == 0 || block == 0 || block > 1024 || grid_y * grid_z * block_y * block_z != 1 || shared || stream || extra) return INVALID_VALUE;
    launches++;
    const Entry* entry = (Entry*) function;
    if (faulty && strcmp(entry->name, "learn_rectifier") == 0) return OK;
    blockDim.x = block;
    for (blockIdx.x = grid - 1; blockIdx.x >= 0; blockIdx.x--) {
        for (threadIdx.x = block - 1; threadIdx.x >= 0; threadIdx.x--) entry->run(arguments);
    }
    return OK;
}

// This NVRTC knows the architectures of CUDA 12.4, and gives the name of its target in place of code.
static const int architectures[] = {50, 52, 53, 60, 61, 62, 70, 72, 75, 80, 86, 87, 89, 90};
static char target[64];
int nvrtcVersion(int* major, int* minor) { return *major = 12, *minor = 4, 0; }
int nvrtcGetNumSupportedArchs(int* count) { return *count = sizeof architectures / sizeof(int), 0; }
int nvrtcGetSupportedArchs(int* found) { return memcpy(found, architectures, sizeof architectures), 0; }
int nvrtcCreateProgram(void** program, const char*, const char*, int, const char**, const char**) { return *program = target, 0; }
int nvrtcCompileProgram(void*, int, const char** options) { return snprintf(target, sizeof target, "%s", options[0]), 0; }
int nvrtcGetPTXSize(void*, size_t* size) { return *size = strlen(target) + 1, 0; }
int nvrtcGetPTX(void*, char* code) { return strcpy(code, target), 0; }
int nvrtcGetCUBINSize(void*, size_t* size) { return *size = strstr(target, "=sm_") ? strlen(target) + 1 : 0, 0; }
int nvrtcGetCUBIN(void*, char* code) { return strcpy(code, target), 0; }
int nvrtcDestroyProgram(void**) { return 0; }
}
