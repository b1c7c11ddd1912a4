/* Constraints are orthonormalised one by one, and unit vectors then complete the basis. Extended
 * precision lets a member meet them to its last digit, which stability to 1e-14 needs. */
#include "optimize/family.h"

#include "analysis/accuracy.h"

#include <math.h>
#include <string.h>

/* The coefficients of a constraint, and last its right side. */
typedef struct {
    long double c[FDM_POINTS + 1];
} constraint;

typedef struct {
    size_t count;
    constraint row[FDM_POINTS];
    bool contradictory;
} basis;

static long double dot(const constraint *a, const constraint *b) {
    long double sum = 0;
    for (size_t i = 0; i < FDM_POINTS; i++)
        sum += a->c[i] * b->c[i];
    return sum;
}

/* Adds what is new in the row, if that is more than this share of it. */
static void extend(basis *b, constraint row, long double share) {
    long double size = sqrtl(dot(&row, &row));
    for (size_t pass = 0; pass < 2 * b->count; pass++) {
        const constraint *known = &b->row[pass % b->count];
        long double overlap = dot(&row, known);
        for (size_t i = 0; i <= FDM_POINTS; i++)
            row.c[i] -= overlap * known->c[i];
    }
    long double left = sqrtl(dot(&row, &row));
    if (left <= share * size || b->count == FDM_POINTS) {
        b->contradictory = b->contradictory || fabsl(row.c[FDM_POINTS]) > 1e-9L;
        return;
    }
    for (size_t i = 0; i <= FDM_POINTS; i++)
        row.c[i] /= left;
    b->row[b->count++] = row;
}

static constraint unit_row(size_t point) {
    constraint row = {{0}};
    row.c[point] = 1;
    return row;
}

static void constrain(basis *b, fdm_constraints constraints) {
    const long double independent = 1e-13L;
    constraint moment = {{0}}, scale = {{0}};
    for (size_t point = 0; point < FDM_POINTS; point++) {
        size_t level = point / FDM_WIDTH;
        if (!constraints.free_point[point] || (constraints.two_levels && level == FDM_BEFORE))
            extend(b, unit_row(point), independent);
        else
            moment.c[point] = 1;
        scale.c[point] = (long double)level - FDM_NOW;
    }
    for (size_t point = constraints.two_levels ? FDM_WIDTH : 0;
         constraints.neutral && point < FDM_POINTS; point++) {
        constraint pair = unit_row(point);
        pair.c[FDM_POINTS - 1 - point + (constraints.two_levels ? FDM_WIDTH : 0)] += 1;
        extend(b, pair, independent);
    }
    for (int q = 0; q <= constraints.order; q++) {
        extend(b, moment, independent);
        for (size_t point = 0; point < FDM_POINTS; point++)
            moment.c[point] *= fdm_point_distance(point, constraints.sigma);
    }
    scale.c[FDM_POINTS] = 1;
    extend(b, scale, 1e-9L);
}

bool fdm_family_create(fdm_constraints constraints, fdm_family *out) {
    basis b = {0};
    constrain(&b, constraints);
    if (b.contradictory)
        return false;
    size_t rank = b.count;
    *out = (fdm_family){.dimension = FDM_POINTS - rank};
    for (size_t k = 0; k < rank; k++)
        for (size_t point = 0; point < FDM_POINTS; point++)
            out->origin[point] += b.row[k].c[FDM_POINTS] * b.row[k].c[point];
    /* Some unit vector always has a third of its length outside the span. */
    for (size_t point = 0; point < FDM_POINTS; point++)
        extend(&b, unit_row(point), 0.1L);
    for (size_t k = rank; k < b.count; k++)
        memcpy(out->direction[k - rank], b.row[k].c, sizeof out->direction[0]);
    return true;
}

fdm_stencil fdm_family_member(const fdm_family *family, const double *coordinates) {
    fdm_stencil stencil;
    for (size_t point = 0; point < FDM_POINTS; point++) {
        long double weight = family->origin[point];
        for (size_t k = 0; k < family->dimension; k++)
            weight += coordinates[k] * family->direction[k][point];
        /* Dust in place of a zero would change the number of levels, or make a scheme implicit. */
        stencil.point[point] = fabsl(weight) < 2e-16L ? 0 : (double)weight;
    }
    return stencil;
}

void fdm_family_project(const fdm_family *family, const fdm_stencil *stencil, double *coordinates) {
    for (size_t k = 0; k < family->dimension; k++) {
        long double sum = 0;
        for (size_t point = 0; point < FDM_POINTS; point++)
            sum += (stencil->point[point] - family->origin[point]) * family->direction[k][point];
        coordinates[k] = (double)sum;
    }
}
