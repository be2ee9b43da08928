/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_FILES_OVERWRITE_H
#define MIRA_SIM_FILES_OVERWRITE_H

/* Keeps an output from taking the place of an input. */

#include "core/base/error.h"

/* Through any links, and also if neither exists yet. */
bool mira_same_file(const char *a, const char *b);

/* Refuses if the input is the file `output`, a const char *. `role` is the key or argument that
 * names the input. This is a mira_path_visitor. */
bool mira_spare_input(void *output, const char *role, const char *input, mira_error *err);

#endif
