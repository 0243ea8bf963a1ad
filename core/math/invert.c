/* Gauss-Jordan elimination in which neither the choice of pivots nor the test for singularity
 * changes when a row or a column is scaled, so the units on either side do not matter. */
#include "core/math/invert.h"

#include <math.h>

/* A pivot this far below the terms that cancelled to make it is rounding noise. */
#define NOISE 1e-12

typedef struct row {
    double m[4];
    double terms[4]; /* to first order, the rounding error of m[c] is epsilon times this */
    double inverse[4];
} row;

static double larger(double size, double x) {
    return fabs(x) > size ? fabs(x) : size;
}

/* Scales each column, then each row, to a largest element of 1. This only keeps products in range.
 * A line of zeros becomes NaN. */
static void equilibrate(int n, double m[4][4], double row_size[4], double column_size[4]) {
    for (int c = 0; c < n; c++) {
        column_size[c] = 0;
        for (int r = 0; r < n; r++)
            column_size[c] = larger(column_size[c], m[r][c]);
        for (int r = 0; r < n; r++)
            m[r][c] /= column_size[c];
    }
    for (int r = 0; r < n; r++) {
        row_size[r] = 0;
        for (int c = 0; c < n; c++)
            row_size[r] = larger(row_size[r], m[r][c]);
        for (int c = 0; c < n; c++)
            m[r][c] /= row_size[r];
    }
}

/* The row to pivot on in column k: the one that lets the diagonal from there on have the largest
 * product. Its smaller entries are then truly minor, whatever their units. */
static int best_row(int n, const row rows[4], int k) {
    static const unsigned char orders[24][4] = {
        {0, 1, 2, 3}, {1, 0, 2, 3}, {0, 2, 1, 3}, {2, 0, 1, 3}, {1, 2, 0, 3}, {2, 1, 0, 3},
        {0, 1, 3, 2}, {1, 0, 3, 2}, {0, 3, 1, 2}, {3, 0, 1, 2}, {1, 3, 0, 2}, {3, 1, 0, 2},
        {0, 2, 3, 1}, {2, 0, 3, 1}, {0, 3, 2, 1}, {3, 0, 2, 1}, {2, 3, 0, 1}, {3, 2, 0, 1},
        {1, 2, 3, 0}, {2, 1, 3, 0}, {1, 3, 2, 0}, {3, 1, 2, 0}, {2, 3, 1, 0}, {3, 2, 1, 0},
    };
    /* The first j! orders move only the first j places. */
    static const int factorial[] = {1, 1, 2, 6, 24};
    int best = k;
    double largest = 0;
    for (int i = 0; i < factorial[n - k]; i++) {
        double product = 1;
        for (int c = k; c < n; c++)
            product *= fabs(rows[k + orders[i][c - k]].m[c]);
        if (product > largest) {
            largest = product;
            best = k + orders[i][0];
        }
    }
    return best;
}

static void divide_row(row *r, int k) {
    double pivot = r->m[k], pivot_terms = r->terms[k];
    for (int c = 0; c < 4; c++) {
        r->m[c] /= pivot;
        r->inverse[c] /= pivot;
        r->terms[c] = (r->terms[c] + fabs(r->m[c]) * pivot_terms) / fabs(pivot);
    }
}

static void clear_column(row *r, const row *pivot, int k) {
    double factor = r->m[k], factor_terms = r->terms[k];
    for (int c = 0; c < 4; c++) {
        r->m[c] -= factor * pivot->m[c];
        r->inverse[c] -= factor * pivot->inverse[c];
        r->terms[c] += fabs(factor) * pivot->terms[c] + factor_terms * fabs(pivot->m[c]);
    }
}

static bool eliminate(int n, row rows[4], int k) {
    int best = best_row(n, rows, k);
    row pivot = rows[best];
    if (!(fabs(pivot.m[k]) > NOISE * pivot.terms[k]))
        return false;
    divide_row(&pivot, k);
    rows[best] = rows[k];
    rows[k] = pivot;
    for (int r = 0; r < n; r++)
        if (r != k)
            clear_column(&rows[r], &pivot, k);
    return true;
}

bool ftree_invert(int n, double m[4][4]) {
    double row_size[4], column_size[4];
    equilibrate(n, m, row_size, column_size);
    row rows[4];
    for (int r = 0; r < 4; r++) {
        for (int c = 0; c < 4; c++) {
            rows[r].m[c] = m[r][c];
            rows[r].terms[c] = fabs(m[r][c]);
            rows[r].inverse[c] = r == c;
        }
    }
    for (int k = 0; k < n; k++)
        if (!eliminate(n, rows, k))
            return false;
    for (int r = 0; r < n; r++) {
        for (int c = 0; c < n; c++) {
            m[r][c] = rows[r].inverse[c] / row_size[c] / column_size[r];
            if (!isfinite(m[r][c]))
                return false;
        }
    }
    return true;
}
