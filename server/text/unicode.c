#include "text/unicode.h"

#include <stdint.h>
#include <string.h>

static uint32_t unit_at(unicode_encoding encoding, const char *bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        value = value << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

unicode_encoding unicode_detect(const char *bytes, size_t size) {
    for (size_t unit = 4; unit >= 2; unit /= 2) {
        for (int big = 0; big < 2 && size >= unit; big++) {
            unicode_encoding guess = {unit, big == 1, 0};
            uint32_t first = unit_at(guess, bytes);
            guess.mark = first == 0xFEFF ? unit : 0;
            if (guess.mark || (first > 0 && first < 0x80))
                return guess;
        }
    }
    return (unicode_encoding){1, false, size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0};
}

static bool is_character(uint32_t code) {
    return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

static size_t encoded_length(uint32_t code) {
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

static size_t encode(uint32_t code, char *out) {
    static const unsigned lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = encoded_length(code);
    for (size_t i = length; i-- > 1; code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(lead[length] | code);
    return length;
}

bool unicode_to_utf8(unicode_encoding encoding, const char *bytes, size_t size, char *out,
                     size_t *length) {
    size_t at = encoding.mark;
    for (*length = 0; at + encoding.unit <= size; at += encoding.unit) {
        uint32_t code = unit_at(encoding, bytes + at);
        if (encoding.unit == 2 && (code & 0xFC00) == 0xD800 && at + 4 <= size) {
            at += 2;
            uint32_t low = unit_at(encoding, bytes + at);
            if ((low & 0xFC00) == 0xDC00)
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
        if (!is_character(code))
            return false;
        *length += encode(code, out + *length);
    }
    return at == size;
}

size_t utf8_length(const char *text) {
    unsigned lead = (unsigned char)text[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC0 || lead > 0xF7)
        return 0;
    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3F);
    }
    return is_character(code) && encoded_length(code) == length ? length : 0;
}
