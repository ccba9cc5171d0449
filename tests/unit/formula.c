#include "check.h"

#include "base/limits.h"
#include "base/memory.h"
#include "formula/formula.h"

static double value_of(const char *text) {
    Error error = {0};
    Formula *formula = formula_parse("--thickness", text, 1, &error);
    if (!formula)
        fail_msg("%s", error.message);
    double value = formula_value(formula, vec3(2, 3, 6));
    formula_free(formula);
    return value;
}

static void assert_refused(const char *text, int count, const char *expected) {
    Error error = {0};
    assert_null(formula_parse("--thickness", text, count, &error));
    assert_int_equal(error.status, STATUS_USAGE);
    if (!strstr(error.message, expected))
        fail_msg("'%s' lacks '%s'", error.message, expected);
}

static void follows_the_usual_rules(void **state) {
    (void)state;
    assert_close(value_of("0.5+z/20"), 0.8, 1e-15);
    assert_close(value_of("-x^2"), -4, 0);
    assert_close(value_of("x^y^2"), 512, 0);
    assert_close(value_of("hypot(x, y, z)"), 7, 0);
    assert_close(value_of("min(z,x,y) + 10*max(x,z,y)"), 62, 0);
    assert_close(value_of("clamp(z, 0, 5) + pow(x, y) + floor(2.5) + ceil(2.5)"), 18, 0);
    assert_close(value_of("x<=2 && y!=2 ? 1 : 5"), 1, 0);
    assert_close(value_of("log(e) + log10(100)"), 3, 1e-15);
    assert_close(value_of("sin(pi)"), 0, 2e-16);
    assert_close(value_of("sin(_pi)"), 0, 2e-16);
}

static void keeps_a_missing_value(void **state) {
    (void)state;
    static const char *const TEXTS[] = {"min(1,sqrt(-x))", "min(sqrt(-x),1)", "max(1,sqrt(-x))",
                                        "max(sqrt(-x),1)", "clamp(sqrt(-x),0,1)"};
    for (int k = 0; k < COUNT_OF(TEXTS); k++)
        assert_true(isnan(value_of(TEXTS[k])));
}

static void gives_three_values_and_copies(void **state) {
    (void)state;
    Formula *formula = formula_parse("the map", "max(x,y); x>1 ? y : z; 7", 3, &(Error){0});
    Formula *copy = formula_copy(formula);
    formula_free(formula);
    assert_close(vec_distance(formula_point(copy, vec3(2, 3, 6)), vec3(3, 3, 7)), 0, 0);
    assert_close(vec_distance(formula_point(copy, vec3(0, -1, 6)), vec3(0, 6, 7)), 0, 0);
    formula_free(copy);
}

static void points_at_a_fault(void **state) {
    (void)state;
    assert_refused("1+*x", 1, "position 3: 1+<here>*x");
    assert_refused("1+r/2", 1, "unknown name 'r'");
    assert_refused("2x", 1, "missing before 'x' at position 2");
    assert_refused("1+(x", 1, "closing bracket is missing at position 5");
    assert_refused("", 1, "value is missing at position 1");
    assert_refused("x**2", 1, "written with ^");
    assert_refused("x;y;z)", 3, "position 6");
    assert_refused("x;;z", 3, "position 3");
    assert_refused("x;y", 3, "three formulas");
    assert_refused("1+\xc3\xa9", 1, "position 3");
}

static void refuses_what_muparser_would_misread(void **state) {
    (void)state;
    assert_refused("0,5+z", 1, "decimals take a point");
    assert_refused("1+(0,5)", 1, "decimals take a point");
    assert_refused("x;0,5*y;z", 3, "position 4");
    assert_refused("z=3", 1, "assignment");
    assert_refused("1;2", 1, "second formula");
    assert_refused("\"a\"", 1, "position 1");
}

static void has_a_length_limit(void **state) {
    (void)state;
    char text[MAX_FORMULA_LENGTH + 2] = {0};
    int depth = MAX_FORMULA_LENGTH / 2 - 1;
    memset(text, '(', (size_t)depth);
    text[depth] = '-', text[depth + 1] = 'x';
    memset(text + depth + 2, ')', (size_t)depth);
    assert_close(value_of(text), -2, 0);
    text[MAX_FORMULA_LENGTH] = ' ';
    assert_refused(text, 1, "the limit is 4096");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(follows_the_usual_rules),
                                       cmocka_unit_test(keeps_a_missing_value),
                                       cmocka_unit_test(gives_three_values_and_copies),
                                       cmocka_unit_test(points_at_a_fault),
                                       cmocka_unit_test(refuses_what_muparser_would_misread),
                                       cmocka_unit_test(has_a_length_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
