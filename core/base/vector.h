/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_VECTOR_H
#define MIRA_CORE_BASE_VECTOR_H

/* Vectors and rotations in three dimensions. */

#include <math.h>

typedef struct {
    double x, y, z;
} mira_vec3;

static inline mira_vec3 mira_vec3_add(mira_vec3 a, mira_vec3 b)
{
    return (mira_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline mira_vec3 mira_vec3_sub(mira_vec3 a, mira_vec3 b)
{
    return (mira_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline mira_vec3 mira_vec3_scale(double s, mira_vec3 a)
{
    return (mira_vec3){s * a.x, s * a.y, s * a.z};
}

/* s a + t b */
static inline mira_vec3 mira_vec3_mix(double s, mira_vec3 a, double t, mira_vec3 b)
{
    return mira_vec3_add(mira_vec3_scale(s, a), mira_vec3_scale(t, b));
}

static inline double mira_vec3_dot(mira_vec3 a, mira_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline mira_vec3 mira_vec3_cross(mira_vec3 a, mira_vec3 b)
{
    return (mira_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double mira_vec3_norm(mira_vec3 a)
{
    return sqrt(mira_vec3_dot(a, a));
}

static inline mira_vec3 mira_vec3_unit(mira_vec3 a)
{
    return mira_vec3_scale(1.0 / mira_vec3_norm(a), a);
}

/* Turns v right-handedly about a unit axis. */
static inline mira_vec3 mira_vec3_rotate(mira_vec3 v, mira_vec3 axis, double angle_rad)
{
    const double c = cos(angle_rad);
    const mira_vec3 turned = mira_vec3_mix(c, v, sin(angle_rad), mira_vec3_cross(axis, v));
    return mira_vec3_mix(1.0, turned, (1.0 - c) * mira_vec3_dot(axis, v), axis);
}

#endif
