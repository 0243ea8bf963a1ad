#include "core/math/invert.h"

#include <math.h>

/* Rounding leaves a singular matrix of size 1 with an "inverse" of about 1e15 or more. */
#define LARGEST_INVERSE 1e13

static double larger(double size, double x) {
    return fabs(x) > size ? fabs(x) : size;
}

/* Scales each column, then each row, to a largest element of 1. A line of zeros becomes NaN. */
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

static void swap_rows(double m[4][4], int a, int b) {
    for (int c = 0; c < 4; c++) {
        double kept = m[a][c];
        m[a][c] = m[b][c];
        m[b][c] = kept;
    }
}

/* One step of Gauss-Jordan elimination with partial pivoting. */
static bool eliminate(int n, double m[4][4], double inverse[4][4], int k) {
    int best = k;
    for (int r = k + 1; r < n; r++)
        if (fabs(m[r][k]) > fabs(m[best][k]))
            best = r;
    swap_rows(m, k, best);
    swap_rows(inverse, k, best);
    double pivot = m[k][k];
    if (!(fabs(pivot) > 0))
        return false;
    for (int c = 0; c < 4; c++) {
        m[k][c] /= pivot;
        inverse[k][c] /= pivot;
    }
    for (int r = 0; r < n; r++) {
        if (r == k)
            continue;
        double factor = m[r][k];
        for (int c = 0; c < 4; c++) {
            m[r][c] -= factor * m[k][c];
            inverse[r][c] -= factor * inverse[k][c];
        }
    }
    return true;
}

bool ftree_invert(int n, double m[4][4]) {
    double inverse[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    double row_size[4], column_size[4];
    equilibrate(n, m, row_size, column_size);
    for (int k = 0; k < n; k++)
        if (!eliminate(n, m, inverse, k))
            return false;
    for (int r = 0; r < n; r++) {
        for (int c = 0; c < n; c++) {
            m[r][c] = inverse[r][c] / row_size[c] / column_size[r];
            if (!(fabs(inverse[r][c]) < LARGEST_INVERSE) || !isfinite(m[r][c]))
                return false;
        }
    }
    return true;
}
