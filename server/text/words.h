/* Words and numbers as people type them. Lists of words end with NULL. */
#ifndef SERVER_TEXT_WORDS_H
#define SERVER_TEXT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Ignores letter case, spaces, dashes and underscores. */
bool same_word(const char *typed, const char *word);
/* The index of the same word in the list, or -1. */
int find_word(const char *typed, const char *const *words);

/* The word that takes the fewest edits to reach. Start it with all zeros. */
typedef struct {
    const char *word;
    size_t edits;
    bool close; /* enough to suggest it; otherwise list the words that are allowed */
} nearest_word;
void consider_words(nearest_word *nearest, const char *typed, const char *const *words);

/* A finite number, with any spaces around it and any of the usual signs. */
bool parse_typed_number(const char *typed, double *out);

#endif
