/* What the libFuzzer targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Of exactly this size, so that a sanitizer sees any overrun. */
static inline char *scratch(size_t size) {
    char *memory = malloc(size > 0 ? size : 1);
    assert(memory);
    return memory;
}

#endif
