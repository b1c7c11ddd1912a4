#include "text/base64.h"

#include <stdint.h>
#include <string.h>

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

enum { SPACE = 64, PADDING, FOREIGN }; /* the classes of characters that are not digits */

static void encode_group(const unsigned char *in, char *out) {
    uint32_t group = (uint32_t)in[0] << 16 | (uint32_t)in[1] << 8 | in[2];
    out[0] = ALPHABET[group >> 18];
    out[1] = ALPHABET[group >> 12 & 63];
    out[2] = ALPHABET[group >> 6 & 63];
    out[3] = ALPHABET[group & 63];
}

void base64_encode(const void *bytes, size_t size, char *out) {
    const unsigned char *in = bytes;
    for (; size >= 3; size -= 3, in += 3, out += 4)
        encode_group(in, out);
    if (size == 0)
        return;
    encode_group((unsigned char[]){in[0], size == 2 ? in[1] : 0, 0}, out);
    memset(out + size + 1, '=', 3 - size);
}

static void classify(unsigned char table[256]) {
    memset(table, FOREIGN, 256);
    for (size_t digit = 0; digit < 64; digit++)
        table[(unsigned char)ALPHABET[digit]] = (unsigned char)digit;
    table['-'] = table['+'];
    table['_'] = table['/'];
    table[' '] = table['\t'] = table['\r'] = table['\n'] = SPACE;
    table['='] = PADDING;
}

bool base64_decode(const char *text, size_t length, void *out, size_t capacity, size_t *size) {
    unsigned char table[256], *bytes = out;
    classify(table);
    uint32_t pending = 0, bits = 0;
    size_t count = 0;
    bool padded = false;
    for (size_t i = 0; i < length; i++) {
        const unsigned char *in = (const unsigned char *)text + i;
        unsigned digit = table[in[0]];
        /* Nearly all of a text is whole groups of four digits. */
        if (bits == 0 && !padded && i + 4 <= length && count + 3 <= capacity &&
            (digit | table[in[1]] | table[in[2]] | table[in[3]]) < SPACE) {
            uint32_t group = digit << 18 | (uint32_t)table[in[1]] << 12 |
                             (uint32_t)table[in[2]] << 6 | table[in[3]];
            bytes[count++] = (unsigned char)(group >> 16);
            bytes[count++] = (unsigned char)(group >> 8);
            bytes[count++] = (unsigned char)group;
            i += 3;
            continue;
        }
        if (digit == SPACE || digit == PADDING) {
            padded = padded || digit == PADDING;
            continue;
        }
        if (digit == FOREIGN || padded) {
            *size = i;
            return false;
        }
        pending = pending << 6 | digit;
        bits += 6;
        if (bits < 8)
            continue;
        bits -= 8;
        if (count < capacity)
            bytes[count] = (unsigned char)(pending >> bits);
        count++;
    }
    *size = count;
    return true;
}
