#include "text/number.h"

#include <charconv>
#include <cmath>

char *number_print(char *out, double value) {
    return std::to_chars(out, out + NUMBER_SIZE, value, std::chars_format::general).ptr;
}

char *number_print_count(char *out, size_t value) {
    return std::to_chars(out, out + NUMBER_SIZE, value).ptr;
}

const char *number_scan(const char *text, const char *end, double *out) {
    const auto result = std::from_chars(text, end, *out);
    return result.ec == std::errc() && std::isfinite(*out) ? result.ptr : nullptr;
}

bool number_parse(const char *text, size_t length, double *out) {
    return number_scan(text, text + length, out) == text + length;
}
