/* Any text, as a matrix and as samples. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    span source = {(const char *)data, (const char *)data + size};
    table_classify(source);
    check_table(source, false);
    check_table(source, true);
    return 0;
}
