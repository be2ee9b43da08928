/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/sets.h"

#include <string.h>

/* Columns that are copied out together, so that memory is read in runs of several cache lines. */
enum { COLUMNS = 8 };

static fftwf_plan plan_line(const mira_square *square, int sign)
{
    return fftwf_plan_many_dft(1, &square->side, MIRA_SETS, square->values->set, NULL, MIRA_SETS, 1,
                               square->lines->set, NULL, MIRA_SETS, 1, sign, FFTW_ESTIMATE);
}

bool mira_square_take(mira_square *square, mira_pool *pool, int side, mira_error *err)
{
    *square = (mira_square){
        .side = side,
        .values = mira_pool_take(pool, (size_t)side * side, sizeof(mira_sets)),
        .lines = mira_pool_take(pool, (size_t)(COLUMNS + 1) * side, sizeof(mira_sets))};
    if (!mira_pool_check(pool, "an FFT", err))
        return false;
    square->analysis = plan_line(square, FFTW_FORWARD);
    square->synthesis = plan_line(square, FFTW_BACKWARD);
    return (square->analysis && square->synthesis) ||
           mira_fail(err, "FFTW cannot plan a transform of side %d", side);
}

void mira_square_drop_plans(mira_square *square)
{
    if (square->analysis)
        fftwf_destroy_plan(square->analysis);
    if (square->synthesis)
        fftwf_destroy_plan(square->synthesis);
}

void mira_square_clear(const mira_square *square)
{
    memset(square->values, 0, (size_t)square->side * square->side * sizeof *square->values);
}

/* A line at a time: FFTW's own two-dimensional plan takes three times as long on a large square. */
MIRA_VECTORISED
static void transform(const mira_square *square, fftwf_plan plan)
{
    const size_t side = square->side;
    mira_sets *values = square->values, *lines = square->lines;
    for (size_t row = 0; row < side; row++) {
        fftwf_execute_dft(plan, values[row * side].set, lines->set);
        memcpy(&values[row * side], lines, side * sizeof *lines);
    }
    for (size_t first = 0; first < side; first += COLUMNS) {
        const size_t count = side - first < COLUMNS ? side - first : COLUMNS;
        for (size_t row = 0; row < side; row++)
            for (size_t i = 0; i < count; i++)
                lines[(i + 1) * side + row] = values[row * side + first + i];
        for (size_t i = 0; i < count; i++)
            fftwf_execute_dft(plan, lines[(i + 1) * side].set, lines[i * side].set);
        for (size_t row = 0; row < side; row++)
            for (size_t i = 0; i < count; i++)
                values[row * side + first + i] = lines[i * side + row];
    }
}

void mira_square_analyse(const mira_square *square)
{
    transform(square, square->analysis);
}

void mira_square_synthesise(const mira_square *square)
{
    transform(square, square->synthesis);
}
