/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/ephemeris.h"

#include <gsl/gsl_interp.h>

#include "core/base/csv.h"
#include "core/base/pool.h"
#include "core/base/utc.h"
#include "orbit/brouwer.h"
#include "orbit/celestial.h"
#include "orbit/geometry.h"

/* In a low orbit, cubic interpolation over these steps errs by 5 m and 200 m. */
static const double coarse_step_s = 120.0, longest_step_s = 300.0;
static const double longest_overhang_s = 60.0;
static const double lowest_m = 100e3, highest_m = 40000e3;

/* Room for rounded positions and for times rounded to 10 ms. */
static const double slack_m = 100.0, slack_m_s = 2.0;
static const double longest_jump_m = 1000.0;

static const char *const columns[] = {"utc",    "x_m",    "y_m",    "z_m",
                                      "vx_m_s", "vy_m_s", "vz_m_s", NULL};
static const char *const quaternion_columns[] = {"q0", "q1", "q2", "q3"};

typedef struct {
    double scalar;
    mira_vec3 vector;
} quaternion;

struct mira_ephemeris {
    mira_pool pool;
    size_t n_rows;
    double *utc_s;
    mira_state *states;
    quaternion *attitudes; /* NULL if the file has none */
};

/* ---- Interpolation ---- */

static mira_vec3 apparent_forces_m_s2(const mira_state *state)
{
    return mira_spin_cross(
        mira_vec3_mix(-2.0, state->velocity_m_s, -1.0, mira_spin_cross(state->position_m)));
}

static mira_vec3 acceleration_m_s2(const mira_state *state)
{
    return mira_vec3_add(mira_gravity_m_s2(&mira_wgs84_gravity, state->position_m),
                         apparent_forces_m_s2(state));
}

/* The row that starts the interval around a time, or the nearest interval. */
static size_t row_before(const mira_ephemeris *ephemeris, double utc_s)
{
    return gsl_interp_bsearch(ephemeris->utc_s, utc_s, 0, ephemeris->n_rows - 1);
}

static double step_after_s(const mira_ephemeris *ephemeris, size_t row)
{
    return ephemeris->utc_s[row + 1] - ephemeris->utc_s[row];
}

static mira_vec3 hermite(const mira_vec3 value[2], const mira_vec3 rate[2], double step_s, double t)
{
    const double share = t * t * (3.0 - 2.0 * t), bow_s = step_s * t * (1.0 - t);
    return mira_vec3_add(mira_vec3_mix(1.0 - share, value[0], share, value[1]),
                         mira_vec3_mix(bow_s * (1.0 - t), rate[0], -bow_s * t, rate[1]));
}

mira_state mira_ephemeris_state(const mira_ephemeris *ephemeris, double utc_s)
{
    const size_t row = row_before(ephemeris, utc_s);
    const double step_s = step_after_s(ephemeris, row),
                 t = (utc_s - ephemeris->utc_s[row]) / step_s;
    const mira_state *ends = &ephemeris->states[row];
    const mira_vec3 r[2] = {ends[0].position_m, ends[1].position_m};
    const mira_vec3 v[2] = {ends[0].velocity_m_s, ends[1].velocity_m_s};
    const mira_vec3 a[2] = {acceleration_m_s2(&ends[0]), acceleration_m_s2(&ends[1])};
    /* The slope of the position's cubic would turn rounded positions into a wavering yaw. */
    return (mira_state){hermite(r, v, step_s, t), hermite(v, a, step_s, t)};
}

static double quaternion_dot(quaternion p, quaternion q)
{
    return p.scalar * q.scalar + mira_vec3_dot(p.vector, q.vector);
}

/* q need not be of unit length. */
static mira_vec3 quaternion_turn(quaternion q, mira_vec3 v)
{
    const mira_vec3 across = mira_vec3_cross(q.vector, v);
    const mira_vec3 shift = mira_vec3_mix(q.scalar, across, 1.0, mira_vec3_cross(q.vector, across));
    return mira_vec3_mix(1.0, v, 2.0 / quaternion_dot(q, q), shift);
}

bool mira_ephemeris_attitude(const mira_ephemeris *ephemeris, mira_pose *pose)
{
    if (!ephemeris->attitudes)
        return false;
    const size_t row = row_before(ephemeris, pose->utc_s);
    const double t = (pose->utc_s - ephemeris->utc_s[row]) / step_after_s(ephemeris, row);
    const quaternion *ends = &ephemeris->attitudes[row];
    const double later =
        quaternion_dot(ends[0], ends[1]) < 0.0 ? -t : t; /* q and -q are one turn */
    const quaternion q = {(1.0 - t) * ends[0].scalar + later * ends[1].scalar,
                          mira_vec3_mix(1.0 - t, ends[0].vector, later, ends[1].vector)};
    const mira_earth_axes earth = mira_celestial_earth_axes(pose->utc_s);
    pose->boresight =
        mira_celestial_to_ecef(&earth, quaternion_turn(q, (mira_vec3){1.0, 0.0, 0.0}));
    pose->eta_axis = mira_celestial_to_ecef(&earth, quaternion_turn(q, (mira_vec3){0.0, 1.0, 0.0}));
    pose->xi_axis = mira_vec3_cross(pose->boresight, pose->eta_axis);
    return true;
}

/* ---- Reading ---- */

static bool read_vector(const mira_csv *csv, size_t row, const char *const names[3], mira_vec3 *v,
                        mira_error *err)
{
    return mira_csv_number(csv, row, names[0], &v->x, err) &&
           mira_csv_number(csv, row, names[1], &v->y, err) &&
           mira_csv_number(csv, row, names[2], &v->z, err);
}

static bool read_state(const mira_csv *csv, size_t row, mira_state *state, mira_error *err)
{
    if (!read_vector(csv, row, &columns[1], &state->position_m, err) ||
        !read_vector(csv, row, &columns[4], &state->velocity_m_s, err))
        return false;
    const double radius_m = mira_vec3_norm(state->position_m);
    if (radius_m >= MIRA_WGS84_A_M + lowest_m && radius_m <= MIRA_WGS84_A_M + highest_m)
        return true;
    return mira_csv_reject(csv, row, err,
                           "the position is %g m from the Earth's centre; expected metres, and a "
                           "height of %g to %g km",
                           radius_m, 1e-3 * lowest_m, 1e-3 * highest_m);
}

static bool read_quaternion(const mira_csv *csv, size_t row, quaternion *q, mira_error *err)
{
    if (!mira_csv_number(csv, row, quaternion_columns[0], &q->scalar, err) ||
        !read_vector(csv, row, &quaternion_columns[1], &q->vector, err))
        return false;
    const double length = sqrt(quaternion_dot(*q, *q));
    if (fabs(length - 1.0) < 1e-3)
        return true;
    return mira_csv_reject(csv, row, err, "the quaternion's length is %g; expected 1", length);
}

static bool read_row(const mira_csv *csv, size_t row, mira_ephemeris *ephemeris, mira_error *err)
{
    double *utc_s = ephemeris->utc_s;
    if (!mira_csv_utc(csv, row, "utc", &utc_s[row], err))
        return false;
    if (row > 0 && utc_s[row] <= utc_s[row - 1])
        return mira_csv_reject(csv, row, err, "times must increase, but %s follows %s",
                               mira_utc_format(utc_s[row]).text,
                               mira_utc_format(utc_s[row - 1]).text);
    return read_state(csv, row, &ephemeris->states[row], err) &&
           (!ephemeris->attitudes || read_quaternion(csv, row, &ephemeris->attitudes[row], err));
}

static bool read_rows(const mira_csv *csv, const char *path, mira_ephemeris *ephemeris,
                      mira_error *err)
{
    const size_t n_rows = ephemeris->n_rows = mira_csv_rows(csv);
    if (n_rows < 2)
        return mira_reject(err, "%s: an ephemeris needs two rows or more; found %zu", path, n_rows);
    size_t n_parts = 0;
    for (size_t i = 0; i < 4; i++)
        n_parts += mira_csv_find(csv, quaternion_columns[i]) >= 0;
    if (n_parts % 4 != 0)
        return mira_reject(err,
                           "%s: has %zu of the columns q0 (the scalar), q1, q2, q3; expected "
                           "all or none",
                           path, n_parts);

    mira_pool *pool = &ephemeris->pool;
    ephemeris->utc_s = mira_pool_take(pool, n_rows, sizeof(double));
    ephemeris->states = mira_pool_take(pool, n_rows, sizeof(mira_state));
    ephemeris->attitudes = n_parts ? mira_pool_take(pool, n_rows, sizeof(quaternion)) : NULL;
    bool ok = mira_pool_check(pool, path, err);
    for (size_t row = 0; ok && row < n_rows; row++)
        ok = read_row(csv, row, ephemeris, err);
    return ok;
}

/* ---- Checks over the span ---- */

static bool check_cover(const mira_ephemeris *ephemeris, const char *path, double first_utc_s,
                        double last_utc_s, mira_error *err)
{
    const size_t last = ephemeris->n_rows - 1;
    const double *utc_s = ephemeris->utc_s, clock_slack = 1.01;
    const double before_s = fmin(clock_slack * step_after_s(ephemeris, 0), longest_overhang_s);
    const double after_s =
        fmin(clock_slack * step_after_s(ephemeris, last - 1), longest_overhang_s);
    if (first_utc_s >= utc_s[0] - before_s && last_utc_s <= utc_s[last] + after_s)
        return true;
    return mira_reject(err, "%s: covers %s to %s, but the run needs %s to %s", path,
                       mira_utc_format(utc_s[0]).text, mira_utc_format(utc_s[last]).text,
                       mira_utc_format(first_utc_s).text, mira_utc_format(last_utc_s).text);
}

/* How far the next row's position is from where the velocities lead. */
static double jump_after_m(const mira_ephemeris *ephemeris, size_t row)
{
    const double step_s = step_after_s(ephemeris, row);
    const mira_state *from = &ephemeris->states[row], *to = from + 1;
    const mira_vec3 a_from = acceleration_m_s2(from), a_to = acceleration_m_s2(to);
    const mira_vec3 flown_m = /* the trapezoidal rule, with its end correction */
        mira_vec3_mix(step_s / 2.0, mira_vec3_add(from->velocity_m_s, to->velocity_m_s),
                      step_s * step_s / 12.0, mira_vec3_sub(a_from, a_to));
    return mira_vec3_norm(mira_vec3_sub(mira_vec3_sub(to->position_m, from->position_m), flown_m));
}

/* The intervals that a run uses, each named by its first row. */
typedef struct {
    const mira_ephemeris *ephemeris;
    const mira_csv *csv;
    size_t first, last;
} stretch;

/* Passes on a message that was made for its file and line. */
static bool tolerate(const mira_error *note, const mira_log *log)
{
    mira_warn(log, "%s", note->message);
    return true;
}

static bool check_gaps(const stretch *used, const mira_log *log, mira_error *err)
{
    size_t widest = used->first;
    for (size_t row = used->first; row <= used->last; row++)
        if (step_after_s(used->ephemeris, row) > step_after_s(used->ephemeris, widest))
            widest = row;
    const double gap_s = step_after_s(used->ephemeris, widest);
    if (round(gap_s) <= coarse_step_s)
        return true;
    mira_csv_reject(
        used->csv, widest + 1, err,
        "a gap of %g s before this row; interpolation is coarse beyond %g s and refused "
        "beyond %g s",
        gap_s, coarse_step_s, longest_step_s);
    return round(gap_s) <= longest_step_s && tolerate(err, log);
}

/* Flight products jump by some hundred metres where a new orbit solution starts. A jump at most
 * steps means wrong units or axes, which would give a plausible orbit in the wrong place. */
static bool check_jumps(const stretch *used, const mira_log *log, mira_error *err)
{
    size_t n_jumps = 0, worst = 0;
    double worst_m = 0.0;
    for (size_t row = used->first; row <= used->last; row++) {
        const double jump_m = jump_after_m(used->ephemeris, row);
        if (jump_m <= slack_m + slack_m_s * step_after_s(used->ephemeris, row))
            continue;
        n_jumps++;
        if (!(jump_m <= worst_m)) {
            worst = row;
            worst_m = jump_m;
        }
    }
    if (n_jumps == 0)
        return true;
    const bool rare = n_jumps == 1 || 10 * n_jumps <= used->last - used->first;
    const bool harmless = rare && worst_m <= longest_jump_m;
    mira_csv_reject(
        used->csv, worst + 1, err, "the position jumps %.0f m from where the velocities lead%s",
        worst_m, harmless ? "" : "; expected Earth-fixed velocities in m/s, and unrounded times");
    return harmless && tolerate(err, log);
}

/* The share of the Coriolis and centrifugal acceleration that the velocities show, by least
 * squares: 1 in Earth-fixed axes and 0 in inertial ones. */
static double spin_share(const mira_ephemeris *ephemeris, size_t first_row, size_t last_row)
{
    double found = 0.0, expected = 0.0;
    for (size_t row = first_row; row <= last_row; row++) {
        const double step_s = step_after_s(ephemeris, row);
        const mira_state *ends = &ephemeris->states[row];
        const mira_state middle =
            mira_ephemeris_state(ephemeris, ephemeris->utc_s[row] + step_s / 2);
        const mira_vec3 gravity = mira_gravity_m_s2(&mira_wgs84_gravity, middle.position_m);
        const mira_vec3 gain_m_s = mira_vec3_sub(ends[1].velocity_m_s, ends[0].velocity_m_s);
        const mira_vec3 apparent = apparent_forces_m_s2(&middle);
        found += mira_vec3_dot(apparent, mira_vec3_mix(1.0, gain_m_s, -step_s, gravity));
        expected += mira_vec3_dot(apparent, apparent) * step_s;
    }
    return found / expected;
}

static bool check_span(const mira_csv *csv, const mira_ephemeris *ephemeris, const char *path,
                       const double span_utc_s[2], const mira_log *log, mira_error *err)
{
    stretch used = {ephemeris, csv, row_before(ephemeris, span_utc_s[0]),
                    row_before(ephemeris, span_utc_s[1])};
    if (used.last > used.first && ephemeris->utc_s[used.last] == span_utc_s[1])
        used.last--;
    if (!check_gaps(&used, log, err) || !check_jumps(&used, log, err))
        return false;
    if (spin_share(ephemeris, used.first, used.last) >= 0.5)
        return true;
    return mira_reject(err,
                       "%s: the motion shows no Coriolis force, so the axes are inertial "
                       "(J2000 or TEME); expected Earth-fixed ones",
                       path);
}

mira_ephemeris *mira_ephemeris_read(const char *path, double first_utc_s, double last_utc_s,
                                    const mira_log *log, mira_error *err)
{
    mira_csv *csv = mira_csv_read(path, columns, err);
    mira_ephemeris *ephemeris = csv ? mira_pool_object(sizeof *ephemeris, path, err) : NULL;
    const bool ok = ephemeris && read_rows(csv, path, ephemeris, err) &&
                    check_cover(ephemeris, path, first_utc_s, last_utc_s, err) &&
                    check_span(csv, ephemeris, path, (double[]){first_utc_s, last_utc_s}, log, err);
    mira_csv_destroy(csv);
    if (ok)
        return ephemeris;
    mira_ephemeris_destroy(ephemeris);
    return NULL;
}

void mira_ephemeris_destroy(mira_ephemeris *ephemeris)
{
    if (!ephemeris)
        return;
    mira_pool_release(&ephemeris->pool);
}
