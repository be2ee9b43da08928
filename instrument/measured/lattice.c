/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/measured/lattice.h"

static const double least_spacing_wl = 0.45;

typedef struct {
    double complex a, b;
} basis;

static double cross(double complex a, double complex b)
{
    return cimag(conj(a) * b);
}

static double complex place_of(basis v, mira_node node)
{
    return node.m * v.a + node.n * v.b;
}

static mira_node node_of(basis v, double complex place)
{
    return (mira_node){(int)lround(cross(place, v.b) / cross(v.a, v.b)),
                       (int)lround(cross(v.a, place) / cross(v.a, v.b))};
}

/* Lagrange's reduction to the two shortest vectors. */
static basis reduce(basis v)
{
    for (;;) {
        v.b -= round(creal(v.b / v.a)) * v.a;
        if (cabs(v.b) >= cabs(v.a) || cabs(v.b) < least_spacing_wl / 2.0)
            return v;
        v = (basis){v.b, v.a};
    }
}

static bool is_across(double complex a, double complex step)
{
    return fabs(cross(a, step)) > fmax(0.15 * cabs(step), least_spacing_wl / 2.0) * cabs(a);
}

/* The shortest step between antennas, and the shortest across it. */
static bool first_guess(const double complex *position, int n, const mira_antenna *antennas,
                        basis *v, mira_error *err)
{
    *v = (basis){INFINITY, INFINITY};
    for (int k = 0; k < n; k++) {
        for (int j = 0; j < k; j++) {
            const double complex step = position[k] - position[j];
            if (cabs(step) < least_spacing_wl)
                return mira_reject(
                    err, "antennas %s and %s are %.3g wavelengths apart; expected 0.5 or more",
                    antennas[j].name, antennas[k].name, cabs(step));
            v->a = cabs(step) < cabs(v->a) ? step : v->a;
        }
    }
    for (int k = 0; k < n; k++)
        for (int j = 0; j < k; j++)
            if (cabs(position[k] - position[j]) < cabs(v->b) &&
                is_across(v->a, position[k] - position[j]))
                v->b = position[k] - position[j];
    return isfinite(creal(v->b)) ||
           mira_reject(err, "the antennas lie on one line, which gives no image");
}

/* The lattice of least squares through the nodes, of any shape. */
static basis fit_freely(const double complex *position, int n, const mira_antenna *antennas,
                        basis v)
{
    double m_mean = 0.0, n_mean = 0.0, mm = 0.0, mn = 0.0, nn = 0.0;
    double complex mp = 0.0, np = 0.0;
    for (int k = 0; k < n; k++) {
        m_mean += (double)antennas[k].node.m / n;
        n_mean += (double)antennas[k].node.n / n;
    }
    for (int k = 0; k < n; k++) {
        const double dm = antennas[k].node.m - m_mean, dn = antennas[k].node.n - n_mean;
        mm += dm * dm;
        mn += dm * dn;
        nn += dn * dn;
        mp += dm * position[k];
        np += dn * position[k];
    }
    const double determinant = mm * nn - mn * mn;
    if (determinant < 1e-6)
        return v;
    return (basis){(nn * mp - mn * np) / determinant, (mm * np - mn * mp) / determinant};
}

/* Numbers each antenna from its nearest numbered neighbour, so that an error in the basis does not
 * add up along an arm. Gives the longest remainder of any step. */
static double complex number_nodes(const double complex *position, int n, basis v,
                                   mira_antenna *antennas)
{
    int from[MIRA_MAX_ANTENNAS] = {MIRA_NONE}; /* that neighbour; none once it is numbered */
    double complex worst = 0.0;
    antennas[0].node = node_of(v, position[0]);
    for (int count = 1; count < n; count++) {
        int next = MIRA_NONE;
        double nearest = INFINITY;
        for (int k = 0; k < n; k++) {
            if (from[k] != MIRA_NONE && mira_abs2(position[k] - position[from[k]]) < nearest) {
                next = k;
                nearest = mira_abs2(position[k] - position[from[k]]);
            }
        }
        if (next == MIRA_NONE)
            break;
        const double complex step = position[next] - position[from[next]];
        const mira_node hop = node_of(v, step), start = antennas[from[next]].node;
        antennas[next].node = (mira_node){start.m + hop.m, start.n + hop.n};
        if (cabs(step - place_of(v, hop)) > cabs(worst))
            worst = step - place_of(v, hop);
        from[next] = MIRA_NONE;
        for (int k = 0; k < n; k++)
            if (from[k] != MIRA_NONE && mira_abs2(position[k] - position[next]) <
                                            mira_abs2(position[k] - position[from[k]]))
                from[k] = next;
    }
    return worst;
}

/* In a sparse array no two antennas need be neighbours on the lattice. A remainder that is long
 * enough is then a vector of a finer one, as in Euclid's algorithm. */
static basis refine(const double complex *position, int n, basis v, mira_antenna *antennas)
{
    for (;;) {
        const double complex rest = number_nodes(position, n, v, antennas);
        if (cabs(rest) < least_spacing_wl)
            break;
        const basis finer = reduce(is_across(v.a, rest) ? (basis){v.a, rest} : (basis){rest, v.b});
        if (fmin(cabs(finer.a), cabs(finer.b)) < least_spacing_wl ||
            fabs(cross(finer.a, finer.b)) > 0.9 * fabs(cross(v.a, v.b)))
            break;
        v = finer;
    }
    return reduce(fit_freely(position, n, antennas, v));
}

/* Of the lattice's shortest vectors, the one nearest the xi axis and the next anticlockwise. */
static basis orient(basis v, bool hexagonal)
{
    v.b *= cross(v.a, v.b) < 0.0 ? -1.0 : 1.0;
    if (hexagonal && creal(v.b / v.a) < 0.0)
        v.b += v.a;
    basis best = v;
    for (int turn = 0; turn < 6; turn++) {
        v = (basis){v.b, hexagonal ? v.b - v.a : -v.a};
        if (fabs(carg(v.a)) < fabs(carg(best.a)) - 1e-9)
            best = v;
    }
    return best;
}

/* Drops what rounding added, so that a spacing of 0.875 comes back as just that. */
static double complex tidy(double complex z)
{
    return round(1e11 * creal(z)) / 1e11 + I * (round(1e11 * cimag(z)) / 1e11);
}

static basis make_regular(basis v, bool hexagonal)
{
    if (hexagonal) {
        const double complex sixth = 0.5 + I * (sqrt(3.0) / 2.0);
        const double complex a = tidy((v.a + v.b / sixth + (v.b - v.a) / (sixth * sixth)) / 3.0);
        return (basis){a, a * sixth};
    }
    const double complex along = mira_phasor(carg(v.a / cabs(v.a) - I * v.b / cabs(v.b)));
    return (basis){tidy(cabs(v.a) * along), tidy(I * cabs(v.b) * along)};
}

bool mira_measured_find_lattice(const double complex *position_wl, int n, mira_antenna *antennas,
                                mira_lattice *lattice, double complex *departure_wl,
                                mira_error *err)
{
    basis v;
    if (!first_guess(position_wl, n, antennas, &v, err))
        return false;
    v = refine(position_wl, n, reduce(v), antennas);
    const bool hexagonal = fabs(cos(carg(v.b / v.a))) > 0.25; /* halfway from 90 to 60 degrees */
    v = orient(v, hexagonal);
    number_nodes(position_wl, n, v, antennas);
    v = make_regular(fit_freely(position_wl, n, antennas, v), hexagonal);
    *lattice = (mira_lattice){{creal(v.a), cimag(v.a)}, {creal(v.b), cimag(v.b)}};

    double complex origin = 0.0;
    for (int k = 0; k < n; k++)
        origin += (position_wl[k] - place_of(v, antennas[k].node)) / n;
    int worst = 0;
    for (int k = 0; k < n; k++) {
        departure_wl[k] = tidy(position_wl[k] - place_of(v, antennas[k].node) - origin);
        worst = cabs(departure_wl[k]) > cabs(departure_wl[worst]) ? k : worst;
    }
    return cabs(departure_wl[worst]) <= MIRA_MAX_DEPARTURE_WL ||
           mira_reject(
               err,
               "the antennas are on no hexagonal or rectangular lattice: %s is %.3g wavelengths "
               "from its node on the best one found (%s, spacing %.3g), and at most %g is allowed",
               antennas[worst].name, cabs(departure_wl[worst]),
               hexagonal ? "hexagonal" : "rectangular", cabs(v.a), MIRA_MAX_DEPARTURE_WL);
}
