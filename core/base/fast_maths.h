/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_FAST_MATHS_H
#define MIRA_CORE_BASE_FAST_MATHS_H

/* Single-precision functions that a compiler can vectorise: no calls, tables or branches.
 * Each is good to a few parts in 1e7 over the stated range. */

#include <math.h>
#include <stdint.h>

#include "core/base/simd.h"

#define MIRA_PI_F ((float)M_PI)

/* fminf and fmaxf do not vectorise, because of their rules for NaN. */
MIRA_INLINE float mira_minf(float a, float b)
{
    return a < b ? a : b;
}

MIRA_INLINE float mira_maxf(float a, float b)
{
    return a > b ? a : b;
}

MIRA_INLINE float mira_clampf(float x, float low, float high)
{
    return mira_minf(mira_maxf(x, low), high);
}

MIRA_INLINE float mira_lerpf(float from, float to, float along)
{
    return from + along * (to - from);
}

/* The nearest whole number, for |x| below 2^22: the sum has no bits left for a fraction. */
MIRA_INLINE float mira_nearest(float x)
{
    const float large = x + 0x1.8p23F;
    return large - 0x1.8p23F;
}

typedef union {
    float value;
    int32_t bits;
} mira_float_bits;

/* Splits x > 0 into 2^exponent times a mantissa from 1 to 2. */
MIRA_INLINE int32_t mira_exponent(float x)
{
    return ((mira_float_bits){.value = x}.bits >> 23) - 127;
}

MIRA_INLINE float mira_mantissa(float x)
{
    const int32_t fraction = (mira_float_bits){.value = x}.bits & 0x007fffff;
    return (mira_float_bits){.bits = fraction | 0x3f800000}.value;
}

/* For x up to 80. It levels off at exp(-30), so that products of a few stay clear of the subnormal
 * numbers, which are slow. */
MIRA_INLINE float mira_expf(float x)
{
    x = mira_maxf(x, -30.0F);
    const float doublings = mira_nearest(x * (float)M_LOG2E);
    const float r = x - doublings * (float)M_LN2;
    const float tail = 1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720));
    const float series = 1.0F + r * (1.0F + r * (0.5F + r * (1.0F / 6 + r * tail)));
    return series * (mira_float_bits){.bits = ((int32_t)doublings + 127) * (1 << 23)}.value;
}

/* For normal x > 0, by the series of atanh about sqrt(2). */
MIRA_INLINE float mira_logf(float x)
{
    const float m = mira_mantissa(x), s = (m - (float)M_SQRT2) / (m + (float)M_SQRT2), s2 = s * s;
    const float series = s * (2.0F + s2 * (2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7))));
    return ((float)mira_exponent(x) + 0.5F) * (float)M_LN2 + series;
}

/* Abramowitz and Stegun 4.4.49, in each octant. Zero at the origin. */
MIRA_INLINE float mira_atan2f(float y, float x)
{
    const float ax = fabsf(x), ay = fabsf(y);
    const float t = mira_minf(ax, ay) / mira_maxf(mira_maxf(ax, ay), 1e-30F), t2 = t * t;
    const float tail =
        -0.0752896400F + t2 * (0.0429096138F + t2 * (-0.0161657367F + t2 * 0.0028662257F));
    const float middle = 0.1999355085F + t2 * (-0.1420889944F + t2 * (0.1065626393F + t2 * tail));
    const float octant = t * (1.0F + t2 * (-0.3333314528F + t2 * middle));
    const float quadrant = ay > ax ? MIRA_PI_F / 2 - octant : octant;
    return copysignf(x < 0.0F ? MIRA_PI_F - quadrant : quadrant, y);
}

/* erf(x) for x >= 0, given exp(-x^2): Abramowitz and Stegun 7.1.26. */
MIRA_INLINE float mira_erff(float x, float gaussian)
{
    const float t = 1.0F / (1.0F + 0.3275911F * x);
    const float tail = 1.421413741F + t * (-1.453152027F + t * 1.061405429F);
    return 1.0F - gaussian * t * (0.254829592F + t * (-0.284496736F + t * tail));
}

typedef struct {
    float re, im;
} mira_complexf;

MIRA_INLINE mira_complexf mira_complexf_times(mira_complexf a, mira_complexf b)
{
    return (mira_complexf){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* The principal root, for a positive real part. */
MIRA_INLINE mira_complexf mira_complexf_root(mira_complexf a)
{
    const float re = sqrtf(0.5F * (sqrtf(a.re * a.re + a.im * a.im) + a.re));
    return (mira_complexf){re, 0.5F * a.im / re};
}

/* exp(2 j angle), for angles of up to some turns. */
MIRA_INLINE mira_complexf mira_double_phasorf(float angle_rad)
{
    const float x = angle_rad - MIRA_PI_F * mira_nearest(angle_rad * (float)M_1_PI);
    const float x2 = x * x;
    const float sin_tail = -1.0F / 5040 + x2 * (1.0F / 362880 - x2 * (1.0F / 39916800));
    const float cos_tail = -1.0F / 720 + x2 * (1.0F / 40320 - x2 * (1.0F / 3628800));
    const mira_complexf single = {1.0F + x2 * (-0.5F + x2 * (1.0F / 24 + x2 * cos_tail)),
                                  x + x * x2 * (-1.0F / 6 + x2 * (1.0F / 120 + x2 * sin_tail))};
    return mira_complexf_times(single, single);
}

#endif
