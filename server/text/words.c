#include "text/words.h"

#include "text/number.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40 }; /* letters compared; every known word is shorter */

/* With the signs that word processors and web pages put in place of the ASCII ones. */
static size_t space_length(const char *text) {
    return isspace((unsigned char)*text) ? 1 : strncmp(text, "\u00a0", 2) == 0 ? 2 : 0;
}

static size_t dash_length(const char *text) {
    if (*text == '-')
        return 1;
    if (*text != '\xE2')
        return 0;
    bool dash =
        text[1] == '\x80' && (unsigned char)text[2] >= 0x90 && (unsigned char)text[2] <= 0x95;
    return dash || strncmp(text, "\u2212", 3) == 0 ? 3 : 0;
}

/* The next letter that counts, in lower case; 0 at the end. */
static int next_letter(const char **text) {
    while (**text && !isalnum((unsigned char)**text)) {
        size_t skip = (**text == '_') + space_length(*text) + dash_length(*text);
        if (skip == 0)
            break;
        *text += skip;
    }
    return **text ? tolower((unsigned char)*(*text)++) : 0;
}

static bool is_small_letter(char c) {
    return c >= 'a' && c <= 'z';
}

bool same_word(const char *typed, const char *word) {
    /* Nearly every request is spelt as the manual has it, and is decided here. */
    for (; is_small_letter(*typed) && is_small_letter(*word); typed++, word++)
        if (*typed != *word)
            return false;
    for (;;) {
        int letter = next_letter(&typed);
        if (letter != next_letter(&word))
            return false;
        if (letter == 0)
            return true;
    }
}

int find_word(const char *typed, const char *const *words) {
    for (int i = 0; words[i]; i++)
        if (same_word(typed, words[i]))
            return i;
    return -1;
}

static size_t spell(const char *text, int letters[LONGEST]) {
    size_t count = 0;
    while (count < LONGEST && (letters[count] = next_letter(&text)) != 0)
        count++;
    return count;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements, and swaps of neighbours. */
static size_t edit_distance(const char *from, const char *to) {
    int a[LONGEST], b[LONGEST];
    size_t m = spell(from, a), n = spell(to, b), d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i > 0 && j > 0)
                d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                                d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

/* A slip changes at most a third of the letters, and never more than three. A word that was cut
 * short or run on is close too, if the two start with four letters or more in common. */
static bool is_close(const char *typed, const char *word, size_t edits) {
    int a[LONGEST], b[LONGEST];
    size_t m = spell(typed, a), n = spell(word, b), shorter = least(m, n), longer = m + n - shorter;
    return edits <= least(longer / 3, 3) ||
           (shorter >= 4 && memcmp(a, b, shorter * sizeof *a) == 0);
}

void consider_words(nearest_word *nearest, const char *typed, const char *const *words) {
    for (; *words; words++) {
        size_t edits = edit_distance(typed, *words);
        bool close = is_close(typed, *words, edits);
        if (!nearest->word || (close == nearest->close ? edits < nearest->edits : close))
            *nearest = (nearest_word){*words, edits, close};
    }
}

static const char *skip_spaces(const char *text) {
    while (space_length(text) > 0)
        text += space_length(text);
    return text;
}

bool parse_typed_number(const char *typed, double *out) {
    typed = skip_spaces(typed);
    size_t minus = dash_length(typed);
    typed += minus > 0 ? minus : *typed == '+';
    size_t length = strspn(typed, "0123456789.eE+-");
    if (*typed == '-' || *skip_spaces(typed + length) || !number_parse(typed, length, out))
        return false;
    if (minus > 0)
        *out = -*out;
    return true;
}
