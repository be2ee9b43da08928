/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/random.h"

#include <Random123/philox.h>
#include <math.h>

mira_random mira_random_stream(uint64_t seed, uint32_t trial, const char *name)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * 16777619U;
    return (mira_random){seed, trial, hash};
}

void mira_random_uniform4(mira_random stream, uint32_t unit, uint32_t index, double out[4])
{
    const philox4x32_key_t key = {{(uint32_t)stream.seed, (uint32_t)(stream.seed >> 32)}};
    const philox4x32_ctr_t counter = {{stream.trial, stream.purpose, unit, index}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    for (int i = 0; i < 4; i++)
        out[i] = (bits.v[i] + 0.5) * 0x1p-32;
}

void mira_random_normal4(mira_random stream, uint32_t unit, uint32_t index, double out[4])
{
    double uniform[4];
    mira_random_uniform4(stream, unit, index, uniform);
    /* Box-Muller. Single precision is ample for noise, and twice as fast. */
    for (int i = 0; i < 4; i += 2) {
        const float radius = sqrtf(-2.0F * logf((float)uniform[i]));
        const float angle_rad = (float)(2.0 * M_PI * (uniform[i + 1] - 0.5));
        out[i] = radius * cosf(angle_rad);
        out[i + 1] = radius * sinf(angle_rad);
    }
}

double mira_random_uniform(mira_random stream, uint32_t unit, uint32_t index)
{
    double draws[4];
    mira_random_uniform4(stream, unit, index, draws);
    return draws[0];
}

double mira_random_normal(mira_random stream, uint32_t unit, uint32_t index)
{
    double draws[4];
    mira_random_normal4(stream, unit, index, draws);
    return draws[0];
}

double complex mira_random_complex(mira_random stream, uint32_t unit, uint32_t index)
{
    double draws[4];
    mira_random_normal4(stream, unit, index, draws);
    return M_SQRT1_2 * (draws[0] + I * draws[1]);
}
