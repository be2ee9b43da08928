/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_SCALAR_H
#define MIRA_SIM_CONFIG_SCALAR_H

/* Reads single values: numbers, switches, names, text, paths and times. */

#include <stdint.h>

#include "sim/config/param.h"
#include "sim/config/syntax.h"

/* Stores a leaf in `value`, which has param->size bytes. `key` is for messages. */
bool mira_scalar_read(const mira_param *param, const char *key, const mira_syntax_node *node,
                      void *value, mira_error *err);

/* Whether the node is the row's word for a number, such as "auto". */
bool mira_scalar_is_word(const mira_param *param, const mira_syntax_node *node);

/* The mask of a set that holds every name. */
uint64_t mira_scalar_full_set(const mira_param *param);

/* Rejects the input as "<place>: <key> is <node>; expected <what the row accepts><remark>". */
bool mira_scalar_refuse(const mira_param *param, const char *key, const mira_syntax_node *node,
                        const char *remark, mira_error *err);

#endif
