#include "text/number.h"

#include <charconv>
#include <cmath>

char *number_print(char *out, double value) {
    return std::to_chars(out, out + NUMBER_SIZE, value, std::chars_format::general).ptr;
}

char *number_print_count(char *out, size_t value) {
    return std::to_chars(out, out + NUMBER_SIZE, value).ptr;
}

bool number_parse(const char *text, size_t length, double *out) {
    const auto result = std::from_chars(text, text + length, *out);
    return result.ec == std::errc() && result.ptr == text + length && std::isfinite(*out);
}
