/* Any bytes after the mark that starts a .npy file. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char mark[] = {'\x93', 'N', 'U', 'M', 'P', 'Y'};
    char *file = scratch(sizeof mark + size);
    memcpy(file, mark, sizeof mark);
    memcpy(file + sizeof mark, data, size);
    check_table((span){file, file + sizeof mark + size}, false);
    free(file);
    return 0;
}
