/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/method.h"

const mira_method *const mira_methods[] = {&mira_method_g_matrix};
const char *const mira_method_names[] = {"g_matrix", NULL};
