// The networks' kernels for a GPU. The interfaces in the engine package say what each computes, and Shape gives the layout.
//
// Neighbouring threads take neighbouring samples, so their reads and writes are coalesced. No thread waits for another or writes
// where another does. So the bits do not depend on the schedule, and a test can run the threads one after another on a CPU.

#define LANES 32
#define NONE (-1)
#define FILTER_TILE 8
#define WEIGHT_TILE 4

#define KERNEL extern "C" __global__ void
#define THREAD(name)                                    \
    const int name = blockIdx.x * blockDim.x + threadIdx.x; \
    if (name >= threads) return

__device__ int lesser(int a, int b) { return a < b ? a : b; }

__device__ int first_of(int sample, int features) { return sample / LANES * features * LANES + sample % LANES; }

__device__ int within(int position, int positions, int periodic) {
    if (position >= 0 && position < positions) return position;
    return periodic ? (position % positions + positions) % positions : NONE;
}

// A thread makes FILTER_TILE channels of one sample at one position. Transposed, it goes from the filters back to the channels.
KERNEL convolve(int threads, int positions, int channels, int filters, int taps, int stride, int reach, int periodic,
                int transposed, const float* weights, const float* x, float slope, const float* skip, float* y) {
    THREAD(thread);
    const int inputs = transposed ? filters : channels;
    const int outputs = transposed ? channels : filters;
    const int from = transposed ? positions / stride : positions;
    const int to = transposed ? positions : positions / stride;
    const int tiles = (outputs + FILTER_TILE - 1) / FILTER_TILE;
    const int lane = thread % LANES;
    const int first = thread / LANES % tiles * FILTER_TILE;
    const int position = thread / LANES / tiles % to;
    const int block = thread / LANES / tiles / to;
    float sums[FILTER_TILE];
    int columns[FILTER_TILE];
    for (int j = 0; j < FILTER_TILE; j++) {
        const int out = lesser(first + j, outputs - 1);
        sums[j] = transposed ? 0.0f : weights[taps * channels * filters + out];
        columns[j] = transposed ? out * filters : out;
    }
    for (int tap = 0; tap < taps; tap++) {
        const int shift = (tap - taps / 2) * reach;
        int source = within(transposed ? position - shift : position * stride + shift, positions, periodic);
        if (source == NONE || (transposed && source % stride != 0)) continue;
        if (transposed) source /= stride;
        const float* values = x + (block * from + source) * inputs * LANES + lane;
        for (int in = 0; in < inputs; in++) {
            const float value = values[in * LANES];
            const float* row = weights + tap * channels * filters + (transposed ? in : in * filters);
            for (int j = 0; j < FILTER_TILE; j++) sums[j] += row[columns[j]] * value;
        }
    }
    for (int j = 0; j < FILTER_TILE; j++) {
        if (first + j < outputs) {
            const int i = ((block * to + position) * outputs + first + j) * LANES + lane;
            y[i] = (sums[j] < 0.0f ? slope * sums[j] : sums[j]) + (skip ? skip[i] : 0.0f);
        }
    }
}

// A thread sums a square of the parameters' gradient over every sample with one remainder modulo parts. The biases are the last row.
KERNEL weight_parts(int threads, int positions, int channels, int filters, int taps, int stride, int reach, int periodic,
                    int batch, int parts, const float* x, const float* dy, float* partial) {
    THREAD(thread);
    const int rows = taps * channels + 1;
    const int tiles = (filters + WEIGHT_TILE - 1) / WEIGHT_TILE;
    const int part = thread % parts;
    const int first_filter = thread / parts % tiles * WEIGHT_TILE;
    const int first_row = thread / parts / tiles * WEIGHT_TILE;
    float sums[WEIGHT_TILE][WEIGHT_TILE] = {};
    for (int sample = part; sample < batch; sample += parts) {
        const float* values = x + first_of(sample, positions * channels);
        const float* slopes = dy + first_of(sample, positions / stride * filters);
        for (int position = 0; position < positions / stride; position++) {
            for (int i = 0; i < WEIGHT_TILE; i++) {
                const int row = first_row + i;
                const int source = within(position * stride + (row / channels - taps / 2) * reach, positions, periodic);
                const float value =
                    row >= rows - 1 ? 1.0f : source == NONE ? 0.0f : values[(source * channels + row % channels) * LANES];
                for (int j = 0; j < WEIGHT_TILE; j++) {
                    sums[i][j] += value * slopes[(position * filters + lesser(first_filter + j, filters - 1)) * LANES];
                }
            }
        }
    }
    for (int i = 0; i < WEIGHT_TILE; i++) {
        for (int j = 0; j < WEIGHT_TILE; j++) {
            if (first_row + i < rows && first_filter + j < filters) {
                partial[(part * rows + first_row + i) * filters + first_filter + j] = sums[i][j];
            }
        }
    }
}

// Sums the terms whose indices agree modulo the number of threads.
KERNEL fold(int threads, int count, const float* terms, float factor, int adds, float* totals) {
    THREAD(i);
    float sum = 0.0f;
    for (int j = i; j < count; j += threads) sum += terms[j];
    totals[i] = factor * sum + (adds ? totals[i] : 0.0f);
}

// A thread takes one channel of one sample, about the first sample's first value.
KERNEL moment_parts(int threads, int positions, int batch, int channels, const float* x, float* partial) {
    THREAD(thread);
    const int sample = thread % batch;
    const int channel = thread / batch;
    float sum = 0.0f;
    float squares = 0.0f;
    for (int position = 0; position < positions; position++) {
        const float centred = x[first_of(sample, positions * channels) + (position * channels + channel) * LANES] - x[channel * LANES];
        sum += centred;
        squares += centred * centred;
    }
    partial[2 * sample * channels + channel] = sum;
    partial[(2 * sample + 1) * channels + channel] = squares;
}

// There is a thread for each channel, and the means are those of the parts.
KERNEL settle_moments(int threads, const float* x, const float* means, float epsilon, float blend, float* parameters,
                      float* statistics) {
    THREAD(channel);
    const float mean = x[channel * LANES] + means[channel];
    const float variance = fmaxf(0.0f, means[threads + channel] - means[channel] * means[channel]);
    statistics[channel] = mean;
    statistics[threads + channel] = 1.0f / sqrtf(variance + epsilon);
    if (blend > 0.0f) {
        parameters[2 * threads + channel] += blend * (mean - parameters[2 * threads + channel]);
        parameters[3 * threads + channel] += blend * (variance - parameters[3 * threads + channel]);
    }
}

// One channel of a rectifier: z = factor * (x - mean) + shift. Without statistics it does not normalise.
struct Channel {
    float mean, inverse, factor, shift, slope;

    __device__ Channel(int channel, int channels, const float* parameters, const float* statistics) {
        mean = statistics ? statistics[channel] : 0.0f;
        inverse = statistics ? statistics[channels + channel] : 1.0f;
        factor = statistics ? parameters[channel] * inverse : 1.0f;
        shift = statistics ? parameters[channels + channel] : 0.0f;
        slope = parameters[statistics ? 4 * channels : 0];
    }

    __device__ float scaled(float x) const { return factor * (x - mean) + shift; }

    __device__ float gain(float x) const { return scaled(x) < 0.0f ? slope : 1.0f; }
};

KERNEL rectify(int threads, int channels, const float* parameters, const float* statistics, const float* x, float* y) {
    THREAD(i);
    const Channel unit(i / LANES % channels, channels, parameters, statistics);
    y[i] = unit.gain(x[i]) * unit.scaled(x[i]);
}

// For one channel of one sample, the gradients of the scale, the shift and the slope.
KERNEL slope_parts(int threads, int positions, int batch, int channels, const float* parameters, const float* statistics,
                   const float* x, const float* dy, float* partial) {
    THREAD(thread);
    const int sample = thread % batch;
    const int channel = thread / batch;
    const Channel unit(channel, channels, parameters, statistics);
    float scale = 0.0f;
    float shift = 0.0f;
    float slope = 0.0f;
    for (int position = 0; position < positions; position++) {
        const int i = first_of(sample, positions * channels) + (position * channels + channel) * LANES;
        const float dz = unit.gain(x[i]) * dy[i];
        scale += dz * (x[i] - unit.mean) * unit.inverse;
        shift += dz;
        slope += dy[i] * fminf(unit.scaled(x[i]), 0.0f);
    }
    partial[3 * sample * channels + channel] = scale;
    partial[(3 * sample + 1) * channels + channel] = shift;
    partial[(3 * sample + 2) * channels + channel] = slope;
}

// There is a thread for each channel, and the sums are those of the parts.
KERNEL learn_rectifier(int threads, int normalised, const float* sums, float* gradient) {
    THREAD(channel);
    if (normalised) {
        gradient[channel] += sums[channel];
        gradient[threads + channel] += sums[threads + channel];
    }
    if (channel == 0) {
        float slope = 0.0f;
        for (int each = 0; each < threads; each++) slope += sums[2 * threads + each];
        gradient[normalised ? 4 * threads : 0] += slope;
    }
}

KERNEL propagate(int threads, int channels, float share, const float* parameters, const float* statistics, const float* sums,
                 const float* x, const float* dy, float* dx) {
    THREAD(i);
    const int channel = i / LANES % channels;
    const Channel unit(channel, channels, parameters, statistics);
    const float common = statistics ? share * (sums[channels + channel] + sums[channel] * (x[i] - unit.mean) * unit.inverse) : 0.0f;
    dx[i] = unit.factor * (unit.gain(x[i]) * dy[i] - common);
}

KERNEL combine(int threads, float a, const float* x, float b, float* y) {
    THREAD(i);
    y[i] = a * x[i] + (b == 0.0f ? 0.0f : b * y[i]);
}

KERNEL adam(int threads, float share, float forgetting, float squares_forgetting, float rate, float epsilon, float* moments,
            float* gradient) {
    THREAD(i);
    const float slope = share * gradient[i];
    moments[i] += forgetting * (slope - moments[i]);
    moments[threads + i] += squares_forgetting * (slope * slope - moments[threads + i]);
    gradient[i] = rate * moments[i] / (sqrtf(moments[threads + i]) + epsilon);
}

// A thread takes one sample, here and in the next two.
KERNEL stretch(int threads, int features, int active, float of_squares, float of_squared_mean, const float* averager,
               const float* asked, float* found, const float* x, float* y, float* terms) {
    THREAD(sample);
    const int first = first_of(sample, features);
    float mean = 0.0f;
    float squares = 0.0f;
    for (int k = 0; k < features; k++) {
        mean += averager[k] * x[first + k * LANES];
        squares += x[first + k * LANES] * x[first + k * LANES];
    }
    const float own = active ? of_squares * squares + of_squared_mean * mean * mean : asked[sample];
    const float factor = active ? sqrtf(asked[sample] / own) : 1.0f;
    for (int k = 0; k < features; k++) y[first + k * LANES] = factor * x[first + k * LANES];
    found[sample] = own;
    terms[sample] = (own - asked[sample]) * (own - asked[sample]);
}

KERNEL unstretch(int threads, int features, int active, float of_squares, float of_squared_mean, const float* averager,
                 const float* asked, const float* found, const float* x, const float* dy, float weight, float* dx) {
    THREAD(sample);
    const int first = first_of(sample, features);
    float mean = 0.0f;
    float overlap = 0.0f;
    for (int k = 0; k < features; k++) {
        mean += averager[k] * x[first + k * LANES];
        overlap += dy[first + k * LANES] * x[first + k * LANES];
    }
    const float factor = active ? sqrtf(asked[sample] / found[sample]) : 1.0f;
    const float by_found = active ? 2.0f * weight * (found[sample] - asked[sample]) - factor * overlap / (2.0f * found[sample]) : 0.0f;
    for (int k = 0; k < features; k++) {
        const int i = first + k * LANES;
        dx[i] = factor * dy[i] + 2.0f * by_found * (of_squares * x[i] + of_squared_mean * mean * averager[k]);
    }
}

KERNEL cross_entropy(int threads, float sign, float weight, const float* logits, float* slopes, float* terms) {
    THREAD(sample);
    const float against = sign * logits[sample];
    terms[sample] = fmaxf(against, 0.0f) + log1pf(expf(-fabsf(against)));
    slopes[sample] = sign * weight / (1.0f + expf(-against));
}

// A thread takes one feature of one group.
KERNEL diversity(int threads, int features, int draws, const float* spread, const float* targets, const float* x, float weight,
                 float* gradient, float* terms) {
    THREAD(term);
    const int group = term / features;
    const int k = term % features;
    const float unit = 1.0f / spread[k];
    const float mean = targets[2 * group * features + k];
    const float deviation = unit * targets[(2 * group + 1) * features + k];
    float sum = 0.0f;
    float excesses = 0.0f;
    for (int draw = 0; draw < draws; draw++) {
        const float own = unit * (x[first_of(group * draws + draw, features) + k * LANES] - mean);
        sum += own;
        excesses += (own * own - deviation * deviation) / 2.0f;
    }
    float loss = 0.0f;
    for (int draw = 0; draw < draws; draw++) {
        const int i = first_of(group * draws + draw, features) + k * LANES;
        const float own = unit * (x[i] - mean);
        const float excess = (own * own - deviation * deviation) / 2.0f;
        loss += own * (sum - own) + excess * (excesses - excess);
        gradient[i] += 2.0f * weight * unit * (sum - own + own * (excesses - excess));
    }
    terms[term] = loss;
}
