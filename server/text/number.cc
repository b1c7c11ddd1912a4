#include "text/number.h"

#include <charconv>
#include <cmath>

char *number_print(char *out, double value) {
    /* Small whole numbers are common, and get the same text far sooner as integers. */
    if (!std::signbit(value) && value < 1e5 && value == static_cast<int>(value))
        return std::to_chars(out, out + NUMBER_SIZE, static_cast<int>(value)).ptr;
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
