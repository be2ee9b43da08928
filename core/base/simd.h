/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_SIMD_H
#define MIRA_CORE_BASE_SIMD_H

/* Marks a function that is compiled once for each of AVX-512, AVX2 and plain x86-64; the loader
 * picks the best that the machine has. What it calls in its loops must be inlined into it. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#define MIRA_VECTORISED \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define MIRA_VECTORISED
#endif

#define MIRA_INLINE static inline __attribute__((always_inline))

/* Floats in the widest vector. Arrays that vector loops walk are padded to a multiple of it. */
enum { MIRA_LANES = 16 };

static inline int mira_lanes_padded(int count)
{
    return (count + MIRA_LANES - 1) / MIRA_LANES * MIRA_LANES;
}

/* One such vector. A few of them as local variables stay in registers, where an array would not. */
typedef struct {
    float lane[MIRA_LANES];
} mira_lanes;

/* sum += factor values */
MIRA_INLINE void mira_lanes_add(float factor, const mira_lanes *values, mira_lanes *sum)
{
#pragma omp simd
    for (int lane = 0; lane < MIRA_LANES; lane++)
        sum->lane[lane] += factor * values->lane[lane];
}

#endif
