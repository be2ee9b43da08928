/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/aperture/washing.h"

#include "core/base/simd.h"

enum { MAX_TERMS = 96 };

typedef struct {
    int n_terms;
    double per_wl; /* 1 / baseline length: takes a path difference to -1..1 */
    double complex *terms;
} series;

struct mira_washing {
    mira_pool pool;
    series *pairs;
};

/* The series of exp(j x t) has terms 2 J_n(x), below 2 (x/2)^n / n!. Stop when that is 1e-7. */
static int terms_needed(double x)
{
    int n = 1;
    for (double bound = x; bound > 1e-7 && n < MAX_TERMS; bound *= x / 2.0 / n)
        n++;
    return n;
}

static void fit(series *s, mira_washing_function *function, const void *context, int pair)
{
    const double longest_delay_s = s->per_wl > 0.0 ? 1.0 / s->per_wl / MIRA_CENTRE_HZ : 0.0;
    for (int node = 0; node < s->n_terms; node++) {
        const double t = cos(M_PI * (node + 0.5) / s->n_terms);
        const double complex value = function(context, pair, -t * longest_delay_s) / s->n_terms;
        double previous = t, chebyshev = 1.0;
        for (int term = 0; term < s->n_terms; term++) {
            s->terms[term] += (term ? 2.0 : 1.0) * chebyshev * value;
            const double next = 2.0 * t * chebyshev - previous;
            previous = chebyshev;
            chebyshev = next;
        }
    }
}

static double baseline_length_wl(const mira_layout *layout, mira_pair channels)
{
    const int entry = mira_layout_entry(layout, layout->channels[channels.k].antenna,
                                        layout->channels[channels.j].antenna);
    const mira_vec2 uv = mira_layout_uv(layout, entry);
    return hypot(uv.x, uv.y);
}

mira_washing *mira_washing_create(const mira_layout *layout, mira_washing_function *function,
                                  const void *context, double half_band_hz, mira_error *err)
{
    mira_washing *washing = mira_pool_object(sizeof *washing, "fringe washing", err);
    if (!washing)
        return NULL;
    washing->pairs = mira_pool_take(&washing->pool, layout->n_pairs, sizeof *washing->pairs);
    size_t total = 0;
    for (int pair = 0; washing->pairs && pair < layout->n_pairs; pair++) {
        const double length_wl = baseline_length_wl(layout, layout->pairs[pair]);
        series *s = &washing->pairs[pair];
        s->per_wl = length_wl > 0.0 ? 1.0 / length_wl : 0.0;
        s->n_terms = terms_needed(2.0 * M_PI * length_wl * half_band_hz / MIRA_CENTRE_HZ);
        total += s->n_terms;
    }
    double complex *terms = mira_pool_take(&washing->pool, total, sizeof *terms);
    if (!washing->pairs || !terms) {
        mira_pool_check(&washing->pool, "fringe washing", err);
        mira_washing_destroy(washing);
        return NULL;
    }
    for (int pair = 0; pair < layout->n_pairs; pair++) {
        washing->pairs[pair].terms = terms;
        terms += washing->pairs[pair].n_terms;
    }
#pragma omp parallel for schedule(dynamic, 64)
    for (int pair = 0; pair < layout->n_pairs; pair++)
        fit(&washing->pairs[pair], function, context, pair);
    return washing;
}

void mira_washing_destroy(mira_washing *washing)
{
    if (washing)
        mira_pool_release(&washing->pool);
}

MIRA_VECTORISED
double complex mira_washing_at(const mira_washing *washing, int pair, double path_wl)
{
    const series *s = &washing->pairs[pair];
    const double t = path_wl * s->per_wl;
    double complex sum = 0.0;
    double previous = t, chebyshev = 1.0;
    for (int term = 0; term < s->n_terms; term++) {
        sum += chebyshev * s->terms[term];
        const double next = 2.0 * t * chebyshev - previous;
        previous = chebyshev;
        chebyshev = next;
    }
    return sum;
}

MIRA_VECTORISED
void mira_washing_along(const mira_washing *washing, int pair, size_t n, const float *path_wl,
                        float *re, float *im)
{
    enum { BLOCK = 256 };
    const series *s = &washing->pairs[pair];
    for (size_t start = 0; start < n; start += BLOCK) {
        const size_t count = n - start < BLOCK ? n - start : BLOCK;
        float t[BLOCK], previous[BLOCK], chebyshev[BLOCK];
        for (size_t i = 0; i < count; i++) {
            previous[i] = t[i] = path_wl[start + i] * (float)s->per_wl;
            chebyshev[i] = 1.0F;
            re[start + i] = im[start + i] = 0.0F;
        }
        for (int term = 0; term < s->n_terms; term++) {
            const float term_re = creal(s->terms[term]), term_im = cimag(s->terms[term]);
#pragma omp simd
            for (size_t i = 0; i < count; i++) {
                re[start + i] += chebyshev[i] * term_re;
                im[start + i] += chebyshev[i] * term_im;
                const float next = 2.0F * t[i] * chebyshev[i] - previous[i];
                previous[i] = chebyshev[i];
                chebyshev[i] = next;
            }
        }
    }
}

void mira_washing_add_to_key(const mira_washing *washing, int n_pairs, mira_cache_key *key)
{
    for (const series *s = washing->pairs; s < washing->pairs + n_pairs; s++) {
        MIRA_KEY_ADD(key, s->n_terms);
        MIRA_KEY_ADD(key, s->per_wl);
        mira_cache_key_add(key, s->terms, s->n_terms * sizeof *s->terms);
    }
}
