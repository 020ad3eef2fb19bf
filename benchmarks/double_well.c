// The peer of a typed double well with noise: the same Euler-Maruyama steps in C, with the draws in vectors too.
// It prints nanoseconds per particle-step for two ways to draw. Build it with: cc -O3 -march=native -ffast-math double_well.c -lm
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { BLOCK = 128, STEPS = 400, BLOCKS = 4000, LAYERS = 256 };

static uint64_t s0[BLOCK], s1[BLOCK], s2[BLOCK], s3[BLOCK], words[BLOCK];
static double edge[LAYERS + 1], height[LAYERS + 1];

static uint64_t split_mix(uint64_t *state) {
  uint64_t z = *state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

// One step of particle i's xoshiro256++.
static inline uint64_t word(int i) {
  uint64_t sum = s0[i] + s3[i], result = (sum << 23 | sum >> 41) + s0[i];
  uint64_t c = s2[i] ^ s0[i], d = s3[i] ^ s1[i], b = s1[i];
  s0[i] ^= d;
  s1[i] = b ^ c;
  s2[i] = c ^ b << 17;
  s3[i] = d << 45 | d >> 19;
  return result;
}

// In [0, 1), without a conversion from an integer, which AVX2 lacks.
static inline double uniform(uint64_t bits) {
  bits = bits >> 12 | 0x3ff0000000000000;
  double value;
  memcpy(&value, &bits, sizeof value);
  return value - 1;
}

// Marsaglia and Tsang's layers of equal area.
static void build_layers(void) {
  const double tail = 3.6541528853610088, area = 0.00492867323399;
  edge[0] = area / exp(-tail * tail / 2);
  edge[1] = tail;
  for (int k = 2; k < LAYERS; k++) edge[k] = sqrt(-2 * log(area / edge[k - 1] + exp(-edge[k - 1] * edge[k - 1] / 2)));
  for (int k = 0; k <= LAYERS; k++) height[k] = exp(-edge[k] * edge[k] / 2);
}

static double at_the_rim(int i) {
  for (uint64_t bits = words[i];; bits = word(i)) {
    int k = bits % LAYERS;
    double z = (2 * uniform(bits) - 1) * edge[k];
    if (fabs(z) < edge[k + 1]) return z;
    while (k == 0) {
      double beyond = -log(1 - uniform(word(i))) / edge[1];
      if (-2 * log(1 - uniform(word(i))) > beyond * beyond) return copysign(edge[1] + beyond, z);
    }
    if (height[k] + uniform(word(i)) * (height[k + 1] - height[k]) < exp(-z * z / 2)) return z;
  }
}

// Every draw is made in vectors, and the 1.5% that fall outside their layer's core are made again singly.
static void by_ziggurat(double *draws) {
  double room[BLOCK];
  for (int i = 0; i < BLOCK; i++) words[i] = word(i);
  for (int i = 0; i < BLOCK; i++) {
    draws[i] = (2 * uniform(words[i]) - 1) * edge[words[i] % LAYERS];
    room[i] = edge[words[i] % LAYERS + 1] - fabs(draws[i]);
  }
  for (int i = 0; i < BLOCK; i++)
    if (__builtin_expect(room[i] <= 0, 0)) draws[i] = at_the_rim(i);
}

// Box and Muller's pairs, by glibc's vector functions.
static void by_pairs(double *draws) {
  double radius[BLOCK / 2], angle[BLOCK / 2];
  for (int i = 0; i < BLOCK; i++) words[i] = word(i);
  for (int i = 0; i < BLOCK / 2; i++) {
    radius[i] = sqrt(-2 * log(1 - uniform(words[i])));
    angle[i] = 2 * M_PI * uniform(words[BLOCK / 2 + i]);
  }
  for (int i = 0; i < BLOCK / 2; i++) draws[i] = radius[i] * cos(angle[i]);
  for (int i = 0; i < BLOCK / 2; i++) draws[BLOCK / 2 + i] = radius[i] * sin(angle[i]);
}

static void time_with(const char *name, void draw(double *)) {
  const double dt = 0.05, kick = 0.2 * sqrt(dt);
  uint64_t seed = 1;
  long hits = 0;
  clock_t began = clock();
  for (int block = 0; block < BLOCKS; block++) {
    double x[BLOCK], draws[BLOCK];
    for (int i = 0; i < BLOCK; i++) {
      s0[i] = split_mix(&seed), s1[i] = split_mix(&seed), s2[i] = split_mix(&seed), s3[i] = split_mix(&seed);
      x[i] = -1;
    }
    for (int step = 0; step < STEPS; step++) {
      draw(draws);
      for (int i = 0; i < BLOCK; i++) x[i] += dt * (x[i] - x[i] * x[i] * x[i]) + kick * draws[i];
    }
    for (int i = 0; i < BLOCK; i++) hits += x[i] >= -0.7;
  }
  double seconds = (double)(clock() - began) / CLOCKS_PER_SEC, runs = (double)BLOCKS * BLOCK;
  printf("Double well in C, %s: %.3g ns; P(x >= -0.7) = %.5f\n", name, 1e9 * seconds / runs / STEPS, hits / runs);
}

int main(void) {
  build_layers();
  time_with("ziggurat", by_ziggurat);
  time_with("Box-Muller", by_pairs);
}
