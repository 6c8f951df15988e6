/* Products and sums of a vector with the first `count` of some rows, for linear.py. BLAS would wake its threads. */

#include "vectors.h"

enum { STRETCH = 1024, LANES = 16 }; /* a stretch of the vector stays in the cache while the rows pass */

#define EACH(index, count) for (long index = 0; index < (count); index++)

void products(long count, long size, double *rows, double *vector, double *found) {
    EACH(row, count) found[row] = 0;
    for (long start = 0; start < size; start += STRETCH) {
        const long length = size - start < STRETCH ? size - start : STRETCH, whole = length - length % LANES;
        EACH(row, count) {
            const double *left = rows + row * size + start, *right = vector + start;
            double sums[LANES] = {0};
            for (long i = 0; i < whole; i += LANES) EACH(lane, LANES) sums[lane] += left[i + lane] * right[i + lane];
            for (long i = whole; i < length; i++) sums[0] += left[i] * right[i];
            EACH(lane, LANES) found[row] += sums[lane];
        }
    }
}

void add_rows(long count, long size, double *rows, double *weights, double *restrict vector) {
    for (long start = 0; start < size; start += STRETCH) {
        const long end = size - start < STRETCH ? size : start + STRETCH;
        EACH(row, count) for (long i = start; i < end; i++) vector[i] += weights[row] * rows[row * size + i];
    }
}
