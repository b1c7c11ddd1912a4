/* Decoding any text stays within its room, and any bytes survive the round trip. */
#include "text/base64.h"

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *small = scratch(size / 2), *text = scratch(base64_length(size)), *bytes = scratch(size);
    size_t found = 0;
    base64_decode((const char *)data, size, small, size / 2, &found);
    assert(found <= size);
    base64_encode(data, size, text);
    bool decoded = base64_decode(text, base64_length(size), bytes, size, &found);
    assert(decoded && found == size && memcmp(bytes, data, size) == 0);
    free(small);
    free(text);
    free(bytes);
    return 0;
}
