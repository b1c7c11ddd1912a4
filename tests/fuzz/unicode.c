/* UTF-16 and UTF-32 convert as the C library's iconv converts them. */
#include "text/unicode.h"

#include "fuzz/fuzz.h"

#include <iconv.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[2][2] = {{"UTF-16LE", "UTF-16BE"}, {"UTF-32LE", "UTF-32BE"}};
    static iconv_t converters[2][2];
    unicode_encoding encoding = unicode_detect((const char *)data, size);
    if (encoding.unit == 1)
        return 0;
    iconv_t *converter = &converters[encoding.unit / 4][encoding.big_endian];
    if (!*converter)
        *converter = iconv_open("UTF-8", names[encoding.unit / 4][encoding.big_endian]);

    size_t room = size * 3 / 2, length = 0, left = size - encoding.mark;
    char *ours = scratch(room), *theirs = scratch(room), *in = (char *)data + encoding.mark,
         *out = theirs;
    bool valid = unicode_to_utf8(encoding, (const char *)data, size, ours, &length);
    bool expected = iconv(*converter, &in, &left, &out, &room) != (size_t)-1;
    assert(valid == expected && length == (size_t)(out - theirs) &&
           memcmp(ours, theirs, length) == 0);
    free(ours);
    free(theirs);
    return 0;
}
