/* Every allocation of every route fails in turn. The result is the refusal `busy`, and no leak. */
#include "check.h"
#include "server/failing_allocator.h"
#include "server/one_call.h"

#include <string.h>

static const struct {
    const char *route;
    api_format format;
    const char *body;
} REQUESTS[] = {
    {"solve", FORMAT_JSON,
     "{'scheme':'leapfrog','nx':5,'nt':3,'start':'box','boundary':{'left':[1,2,3,4],'right':'"
     "outflow'},'include':['matrices','history','final','residual','singular_values']}"},
    {"solve", FORMAT_CSV,
     "{'scheme':'cn','cfl':400,'nx':150,'nt':100,'boundary':'periodic','include':'U'}"},
    {"solve", FORMAT_JSON, "{'scheme':'lw','nx':9000,'nt':3,'include':['history','shortcut']}"},
    {"solve", FORMAT_JSON,
     "{'scheme':'leapfrog','nx':40,'nt':5,'final_level':'extrapolated','method':'schur'}"},
    {"solve", FORMAT_JSON,
     "{'scheme':'leapfrog','nx':6,'nt':5,'final_level':'zero','method':'least-squares'}"},
    {"solve", FORMAT_JSON,
     "{'scheme':{'name':'lax','coefficients':{'alpha':'1/tau'}},'nx':4,'method':'banded'}"},
    {"solve", FORMAT_JSON, "{'scheme':'lxa','nx':2,'initial':'sin('}"},
    {"solve", FORMAT_JSON, "{'scheme':'lax','cfl':9,'nt':999}"},
    {"analyze", FORMAT_JSON,
     "{'scheme':'leapfrog','nx':7,'nt':4,'boundary':{'right':'extrapolated'},'include':['"
     "eigenvalues','condition','dispersion','growth','published']}"},
    {"error", FORMAT_JSON,
     "{'scheme':'lax','nx':6,'nt':3,'final_level':'exact','include':['E1','minimum_norm']}"},
    {"error", FORMAT_NPY, "{'scheme':'box','nx':4,'nt':2,'include':'U1'}"},
    {"optimize", FORMAT_NDJSON, "{'scheme':'lax','nx':4,'t_end':1,'cfl_range':[0.7,1]}"},
    {"optimize", FORMAT_JSON,
     "{'scheme':'lax','nx':4,'boundary':'periodic','order':1,'vary':['alpha','beta','delta','"
     "epsilon']}"},
    {"sweep", FORMAT_NDJSON,
     "{'scheme':'lw','t_end':1,'initial':'x','boundary':'periodic','include':'final','over':{'cfl':"
     "[0.5,1e-9],'nx':[8,16]}}"},
    {"solve", FORMAT_JSON, "|scheme=lax|request={'nx':5,'nt':2}|boundary.left=sin(t)"},
    {"sylvester", FORMAT_JSON,
     "{'A':[[1,2],[3,4]],'B':{'shape':[1,1],'bdata':'AAAAAAAA8D8='},'C':[[1],[2]]}"},
};

static void fail_each_allocation(api_service *service, const api_route *route, api_format format,
                                 const char *body) {
    call sound, c;
    make_call(&sound, service, route, format, body, strlen(body));
    assert_int_not_equal(sound.refusal.kind, REFUSE_MALFORMED);
    long live = live_allocations, index = 0;
    size_t reserved = service->budget.used;
    for (bool failed = true; failed; index++) {
        allocations_until_failure = index;
        make_call(&c, service, route, format, body, strlen(body));
        failed = atomic_exchange(&allocations_until_failure, -1) < 0;
        bool refused = c.refusal.kind == REFUSE_BUSY || c.answer.failed;
        if (refused != failed)
            fail_msg("allocation %ld of %s gave %s", index, body, buffer_string(&c.answer));
        call_free(&c);
        assert_int_equal(live_allocations, live);
        assert_int_equal(service->budget.used, reserved);
    }
    assert_true(index > 5);
    call_free(&sound);
}

TEST(a_failed_allocation_is_an_error_and_leaks_nothing) {
    const api_limits limits = {1 << 20, 10000, 10000, 1 << 30, 1 << 20,
                               4096,    64,    100,   1 << 30, 600};
    api_service service;
    assert_true(api_start(&service, &limits, 2));
    for (size_t i = 0; i < FDM_COUNT(REQUESTS); i++) {
        char body[512] = "";
        for (size_t k = 0; REQUESTS[i].body[k]; k++)
            body[k] = (char)(REQUESTS[i].body[k] == '\'' ? '"' : REQUESTS[i].body[k]);
        fail_each_allocation(&service, api_find_route(REQUESTS[i].route), REQUESTS[i].format, body);
    }
    api_stop(&service);
    assert_int_equal(live_allocations, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_is_an_error_and_leaks_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
