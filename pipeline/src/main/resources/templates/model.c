/* A simulator for Longshot: a particle in a double well. Change the constants, start, step and observe. */
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DIMENSION = 1, STEPS = 100, STOCHASTIC = 1 };
/* How often start and step each call normal(). If they call uniform(), remove draws= below and lose the best methods. */
enum { START_DRAWS = 0, STEP_DRAWS = 1 };
static const double DT = 0.05;
static unsigned long long seed;
static int replaying; /* whether Longshot sends the draws */

static double uniform(void) { /* SplitMix64 */
    unsigned long long z = seed += 0x9e3779b97f4a7c15ULL;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return ((double) ((z ^ z >> 31) >> 11) + 0.5) * 0x1p-53;
}

static double normal(void) {
    double sent;
    if (replaying) return scanf("%lf", &sent) == 1 ? sent : NAN;
    double radius = sqrt(-2 * log(uniform()));
    return radius * cos(6.283185307179586 * uniform());
}

static void start(double *x) { x[0] = -1; }

static void step(double *x) { x[0] += DT * (x[0] - x[0] * x[0] * x[0]) + 0.25 * sqrt(DT) * normal(); }

static double observe(const double *x) { return x[0]; }

int main(void) {
    static double x[DIMENSION];
    char verb[16];
    int count, from = 0, to = 0;
    if (scanf("hello %*[^\n]") == EOF) return 1;
    printf("ready 1 state=array dimension=%d steps=%d dt=%.17g stochastic=%d draws=%d,%d\n", DIMENSION, STEPS, DT, STOCHASTIC,
           START_DRAWS, STEP_DRAWS);
    while (fflush(stdout) == 0 && scanf("%15s %d", verb, &count) == 2) {
        int starting = !strcmp(verb, "start"), advancing = !strcmp(verb, "advance");
        if (advancing && scanf("%d %d", &from, &to) != 2) return 1;
        if ((replaying = !strcmp(verb, "replay")) && scanf("%d", &to) != 1) return 1;
        while (count-- > 0) {
            if ((starting || advancing) && scanf("%llu", &seed) != 1) return 1;
            for (int j = 0; j < DIMENSION && !starting && !replaying; j++)
                if (scanf("%lf", &x[j]) != 1) return 1;
            if (starting || replaying) start(x);
            for (int n = replaying ? 0 : from; n < to && (advancing || replaying); n++) step(x);
            printf("%.17g", observe(x));
            for (int j = 0; j < DIMENSION && (starting || advancing || replaying); j++) printf(" %.17g", x[j]);
            putchar('\n');
        }
    }
    return 0;
}
