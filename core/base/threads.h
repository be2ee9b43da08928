/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_THREADS_H
#define MIRA_CORE_BASE_THREADS_H

#include <cblas.h>

/* All parallel work is OpenMP's, in pieces that do not depend on the number of threads, so that
 * results do not either. OpenBLAS's own threads would only fight those for the cores. */
static inline void mira_threads_claim(void)
{
    openblas_set_num_threads(1);
}

#endif
