/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/random.h"

#include <Random123/philox.h>
#include <math.h>

#include "core/base/fast_maths.h"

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

MIRA_VECTORISED
void mira_random_normal_run(mira_random stream, const uint32_t *units, int count, uint32_t index,
                            int n_normals, float (*restrict out)[MIRA_RANDOM_RUN])
{
    /* Philox's rounds are written out, so that they run across the units. */
    uint32_t bits[4][MIRA_RANDOM_RUN];
    for (int i = 0; i < count; i++) {
        uint32_t a = stream.trial, b = stream.purpose, c = units[i], d = index;
#pragma GCC unroll 16
        for (uint32_t round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; round++) {
            const uint64_t first = (uint64_t)PHILOX_M4x32_0 * a;
            const uint64_t second = (uint64_t)PHILOX_M4x32_1 * c;
            a = (uint32_t)(second >> 32) ^ b ^ ((uint32_t)stream.seed + round * PHILOX_W32_0);
            b = (uint32_t)second;
            c = (uint32_t)(first >> 32) ^ d ^
                ((uint32_t)(stream.seed >> 32) + round * PHILOX_W32_1);
            d = (uint32_t)first;
        }
        bits[0][i] = a;
        bits[1][i] = b;
        bits[2][i] = c;
        bits[3][i] = d;
    }
    for (int pair = 0; pair < n_normals; pair += 2) {
        for (int i = 0; i < count; i++) {
            const float uniform = ((float)bits[pair][i] + 0.5F) * 0x1p-32F;
            const float radius = sqrtf(mira_maxf(-2.0F * mira_logf(uniform), 0.0F));
            const mira_complexf turn =
                mira_double_phasorf((float)M_PI * ((float)bits[pair + 1][i] * 0x1p-32F - 0.5F));
            out[pair][i] = radius * turn.re;
            out[pair + 1][i] = radius * turn.im;
        }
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
