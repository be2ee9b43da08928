/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_SYNTAX_H
#define MIRA_SIM_CONFIG_SYNTAX_H

/* Config text as a tree whose leaves are still the text that the user wrote. */

#include "sim/config/tokens.h"

typedef enum {
    MIRA_NODE_STRING,   /* in quotes */
    MIRA_NODE_WORD,     /* without: a number, true or false, or a mistake */
    MIRA_NODE_ARGUMENT, /* the bare value of an assignment, which serves as either */
    MIRA_NODE_GROUP,
    MIRA_NODE_LIST,
} mira_node_kind;

typedef struct mira_node {
    mira_node_kind kind;
    const char *name; /* of a group's member; it may hold dots */
    const char *text; /* of a leaf */
    mira_place place;
    struct mira_node *children;
    size_t n_children;
} mira_node;

/* The group of all settings in `text`, or if that is NULL in the file `name`. Trees are allocated
 * from `pool`. */
const mira_node *mira_syntax_read(mira_pool *pool, const char *name, const char *text,
                                  mira_error *err);

/* What stands after KEY= in an assignment, or a row's default. */
const mira_node *mira_syntax_value(mira_pool *pool, const char *text, mira_error *err);

#endif
