/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_IMAGING_METHOD_H
#define MIRA_INVERSION_IMAGING_METHOD_H

/* A way to invert the visibility equation. To add one, write a file like method_g_matrix.c, and
 * name it below and in method.c; processor.method then accepts it. */

#include "inversion/imaging/system.h"

typedef struct {
    /* Whatever can be done once for a system, which outlives the result. */
    void *(*create)(const mira_system *system, mira_error *err);
    void (*destroy)(void *solver);

    /* Replaces n sets of samples, [set][row], by the Fourier components that account for them;
     * n is at most MIRA_LANES. Models have been subtracted, so the brightness is a difference, of
     * either sign. Solvers of different systems may run at the same time, inside an OpenMP loop. */
    void (*solve)(void *solver, int n, float complex *samples);
} mira_method;

extern const mira_method mira_method_g_matrix;

/* In the same order; the names end with NULL. */
extern const mira_method *const mira_methods[];
extern const char *const mira_method_names[];

#endif
