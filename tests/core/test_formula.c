#include "core/problems.h"

#include <string.h>

TEST(formulas_mean_what_they_do_in_mathematics) {
    const double x = 0.7;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"-x^2", -0.49},
        {"2^3^2", 512},
        {"2**-x", pow(2, -x)},
        {"1-x-3", -2.7},
        {"6/length/4*5", 2.5},
        {"1.5e1+.5", 15.5},
        {"- -x", x},
        {"0.5<x<0.6", 0},
        {"0.5<x<=0.7", 1},
        {"3>2>1", 1},
        {"x==0.7 && x!=1", 1},
        {"1 || 0 && 0", 1},
        {"x>1 ? 2 : x>0 ? 3 : 4", 3},
        {"x<0 ? log(-x) : 5", 5},
        {"mod(-x, 3)", 2.3},
        {"min(x,2)+10*max(x,2)", 20.7},
        {"floor(-x)+10*ceil(x)+100*sign(-x)", -91},
        {"sqrt(abs(-x))", sqrt(x)},
        {"ln(e^3)+log(x)", 3 + log(x)},
        {"PI", M_PI},
        {"erf(x)*exp(x)", erf(x) * exp(x)},
        {"sin(x)+2*cos(x)+3*tan(x)", sin(x) + 2 * cos(x) + 3 * tan(x)},
        {"asin(x)+2*acos(x)+3*atan(x)", asin(x) + 2 * acos(x) + 3 * atan(x)},
        {"sinh(x)+2*cosh(x)+3*tanh(x)", sinh(x) + 2 * cosh(x) + 3 * tanh(x)},
    };
    for (size_t i = 0; i < FDM_COUNT(cases); i++) {
        const fdm_formula *formula = formula_of(ctx, cases[i].text);
        double one = 0, many[3];
        assert_true(
            fdm_formula_evaluate(ctx, formula, (fdm_variable[]){{NULL, x}, {NULL, 3}}, 1, &one));
        assert_true(fdm_formula_evaluate(
            ctx, formula, (fdm_variable[]){{(double[]){5, 6, x}, 1}, {NULL, 3}}, 3, many));
        assert_near(one, cases[i].value, 1e-14);
        assert_near(many[2], cases[i].value, 1e-14);
    }
}

TEST(a_comparison_does_not_hide_an_undefined_value) {
    const char *const texts[] = {"log(x)<1",        "sqrt(x) && 1",    "log(x) ? 1 : 2",
                                 "min(sqrt(x), 1)", "sqrt(x)==0 || 0", "sqrt(x)^0"};
    const char *const guarded[] = {"x>0 && log(x)<1", "log(x)<1 && x>0", "(x<0 || sqrt(x)>1)-1",
                                   "x>0 ? log(x) : 0"};
    double values[2];
    for (size_t i = 0; i < FDM_COUNT(texts) + FDM_COUNT(guarded); i++) {
        bool undefined = i < FDM_COUNT(texts);
        const fdm_formula *formula =
            formula_of(ctx, undefined ? texts[i] : guarded[i - FDM_COUNT(texts)]);
        assert_true(
            fdm_formula_evaluate(ctx, formula, (fdm_variable[]){{NULL, -1}, {NULL, 1}}, 1, values));
        assert_true(fdm_formula_evaluate(
            ctx, formula, (fdm_variable[]){{(double[]){-1}, 1}, {NULL, 1}}, 1, values + 1));
        assert_true(undefined ? isnan(values[0]) && isnan(values[1])
                              : values[0] == 0 && values[1] == 0);
    }
}

TEST(a_long_formula_is_right_at_every_point) {
    enum { TERMS = 2000, POINTS = 300 };
    char text[2 * TERMS];
    double x[POINTS], values[POINTS];
    for (size_t i = 0; i < TERMS; i++)
        mempcpy(text + 2 * i, i + 1 < TERMS ? "x+" : "x", 2);
    for (size_t i = 0; i < POINTS; i++)
        x[i] = (double)i;
    assert_true(fdm_formula_evaluate(ctx, formula_of(ctx, text),
                                     (fdm_variable[]){{x, 0.5}, {NULL, 1}}, POINTS, values));
    for (size_t i = 0; i < POINTS; i++)
        assert_near(values[i], x[i] * TERMS / 2, 0);
}

TEST(a_fault_names_its_place) {
    const char *const cases[][2] = {{"", "At the end"},       {"sin(x", "closing )"},
                                    {"x)", "character 2"},    {"1+y", "character 3"},
                                    {"sin x", "parentheses"}, {"max(x)", "two arguments"},
                                    {"x?1", ": part"},        {"0x10", "decimal"},
                                    {"1e999", "too large"},   {"\u03c0 $", "character 3"}};
    for (size_t i = 0; i < FDM_COUNT(cases); i++) {
        assert_null(fdm_formula_parse(ctx, cases[i][0], fdm_initial_variables,
                                      (fdm_formula_limits){99, 9}));
        assert_non_null(strstr(ctx->error.message, cases[i][1]));
        assert_true(fdm_recover(ctx, FDM_INVALID));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_mean_what_they_do_in_mathematics),
        cmocka_unit_test(a_comparison_does_not_hide_an_undefined_value),
        cmocka_unit_test(a_long_formula_is_right_at_every_point),
        cmocka_unit_test(a_fault_names_its_place)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
