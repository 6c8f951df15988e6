/* The loops of cholesky.py, in SINGLE or double precision. A front's width is a multiple of BLOCK. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cholesky.h"

#if SINGLE
typedef float Real;
#else
typedef double Real;
#endif
typedef Real Lanes __attribute__((vector_size(32), aligned(sizeof(Real)), may_alias));
enum { LANES = sizeof(Lanes) / sizeof(Real), TILE = 4, OVERHANG = 2 * LANES };

#define EACH(index, count) for (long index = 0; index < (count); index++)
#define UNROLLED(index, count) _Pragma("GCC unroll 8") EACH(index, count)
#define AT(address) (*(Lanes *)(address))

static inline long padded(long count) { return (count + LANES - 1) / LANES * LANES; }
static inline long width_of(Fronts f, long s) { return f.firsts[s + 1] - f.firsts[s]; }
static inline long height_of(Fronts f, long s) { return f.row_starts[s + 1] - f.row_starts[s]; }

static long tallest(Fronts f) {
    long most = 0;
    EACH(s, f.count) most = height_of(f, s) > most ? height_of(f, s) : most;
    return most;
}

long factor_bytes(Fronts f) {
    long count = 0;
    EACH(s, f.count) count += width_of(f, s) * padded(height_of(f, s));
    return count * sizeof(Real);
}

/* target -= the sum of `count` columns times their weights, on the rows from `start` to `end`, in whole lanes. */
static void subtract(Real *target, const Real *columns, long stride, const Real *weights, long step, long count,
                     long start, long end) {
    long i = start;
    for (; i + 3 * LANES < end; i += 4 * LANES) {
        Lanes sum[4] = {0};
        EACH(k, count) UNROLLED(v, 4) sum[v] += AT(columns + k * stride + i + v * LANES) * weights[k * step];
        UNROLLED(v, 4) AT(target + i + v * LANES) -= sum[v];
    }
    for (; i < end; i += LANES) {
        Lanes sum = {0};
        EACH(k, count) sum += AT(columns + k * stride + i) * weights[k * step];
        AT(target + i) -= sum;
    }
}

/* Turn the first `width` columns of a front into L, and the rest into what they leave. 0 at a pivot below zero. */
static int eliminate(Real *front, long stride, long width, long height) {
    EACH(j, width) {
        Real *column = front + j * stride;
        subtract(column, front, stride, front + j, stride, j, j, height);
        if (!(column[j] > 0)) return 0;
        const Real inverse = 1 / sqrt(column[j]);
        for (long i = j; i < height; i++) column[i] *= inverse;
    }
    for (long j = width; j < height; j += TILE)
        for (long i = j; i < height; i += 2 * LANES) {
            Lanes sum[TILE][2] = {0};
            EACH(k, width) UNROLLED(c, TILE) UNROLLED(v, 2)
                sum[c][v] += AT(front + k * stride + i + v * LANES) * front[k * stride + j + c];
            UNROLLED(c, TILE) UNROLLED(v, 2) AT(front + (j + c) * stride + i + v * LANES) -= sum[c][v];
        }
    return 1;
}

/* panel = [I; -L21] L11^-1, so that each sweep of a solve is one product with it. */
static void invert(const Real *front, long stride, long width, long height, Real *panel) {
    const long length = padded(height);
    for (long j = width - 1; j >= 0; j--) {
        Real *column = panel + j * length;
        const Real *own = front + j * stride, inverse = 1 / own[j];
        memset(column, 0, length * sizeof(Real));
        column[j] = 1;
        for (long i = width; i < height; i++) column[i] = -own[i];
        subtract(column, column + length, length, own + j + 1, 1, width - j - 1, 0, length);
        EACH(i, length) column[i] *= inverse;
    }
}

/* 1 if the matrix is positive definite, 0 if not, and -1 for want of memory. */
int factorise(Fronts f, double *values, void *factors) {
    const long most = tallest(f) + OVERHANG;
    Real *panel = factors, *front = calloc(most * most, sizeof(Real)), **left = malloc(f.count * sizeof(Real *));
    long *left_by = malloc(f.count * sizeof(long)), waiting = 0;
    int status = front && left && left_by ? 1 : -1;
    for (long s = 0; s < f.count && status == 1; s++) {
        const long width = width_of(f, s), height = height_of(f, s), rest = height - width, stride = height + OVERHANG;
        EACH(j, height + TILE) memset(front + j * stride + j, 0, (stride - j) * sizeof(Real));
        for (long e = f.entry_starts[s]; e < f.entry_starts[s + 1]; e++)
            front[f.entry_columns[e] * stride + f.entry_rows[e]] = values[f.entries[e]];
        EACH(child, f.children[s]) {
            const long c = left_by[--waiting], count = height_of(f, c) - width_of(f, c);
            const int *place = f.in_parent + f.row_starts[c] + width_of(f, c);
            const Real *value = left[waiting];
            EACH(j, count) {
                Real *column = front + place[j] * stride;
                for (long i = j; i < count; i++) column[place[i]] += *value++;
            }
            free(left[waiting]);
        }
        if (!(status = eliminate(front, stride, width, height))) break;
        invert(front, stride, width, height, panel);
        panel += width * padded(height);
        if (!rest) continue;
        Real *value = left[waiting] = malloc(rest * (rest + 1) / 2 * sizeof(Real));
        left_by[waiting++] = s;
        if (!value) status = -1;
        for (long j = width; value && j < height; value += height - j++)
            memcpy(value, front + j * stride + j, (height - j) * sizeof(Real));
    }
    while (waiting) free(left[--waiting]);
    free(front), free(left), free(left_by);
    return status;
}

/* vector = S (L L^T)^-1 S vector, with S the diagonal `scale`. */
void solve(Fronts f, void *factors, double *scale, double *vector) {
    Real *x = malloc((f.size + tallest(f) + LANES) * sizeof(Real)), *local = x + f.size;
    const Real *panel = factors;
    double size = 1e-300; /* which keeps single precision clear of underflow */
    EACH(i, f.size) size = fabs(vector[i] * scale[i]) > size ? fabs(vector[i] * scale[i]) : size;
    const double shrink = 1 / size;
    EACH(i, f.size) x[i] = vector[f.order[i]] * scale[f.order[i]] * shrink;
    EACH(s, f.count) {
        const long width = width_of(f, s), height = height_of(f, s), length = padded(height);
        const int *rows = f.rows + f.row_starts[s];
        Real *own = x + f.firsts[s];
        for (long j = 0; j < width; j += BLOCK, panel += BLOCK * length)
            for (long i = j / LANES * LANES; i < length; i += LANES) {
                Lanes sum = j ? AT(local + i) : (Lanes){0};
                UNROLLED(c, BLOCK) sum += AT(panel + c * length + i) * own[j + c];
                AT(local + i) = sum;
            }
        EACH(i, width) own[i] = local[i];
        for (long i = width; i < height; i += BLOCK) UNROLLED(c, BLOCK) x[rows[i] + c] += local[i + c];
    }
    for (long s = f.count - 1; s >= 0; s--) {
        const long width = width_of(f, s), height = height_of(f, s), length = padded(height);
        const int *rows = f.rows + f.row_starts[s];
        AT(local + length - LANES) = (Lanes){0};
        for (long i = 0; i < height; i += BLOCK) UNROLLED(c, BLOCK) local[i + c] = x[rows[i] + c];
        for (long j = width - BLOCK; j >= 0; j -= BLOCK) {
            Lanes sum[BLOCK] = {0};
            panel -= BLOCK * length;
            for (long i = length - LANES; i >= j / LANES * LANES; i -= LANES)
                UNROLLED(c, BLOCK) sum[c] += AT(panel + c * length + i) * AT(local + i);
            UNROLLED(c, BLOCK) {
                Real total = 0;
                UNROLLED(lane, LANES) total += sum[c][lane];
                x[f.firsts[s] + j + c] = total;
            }
        }
    }
    EACH(i, f.size) vector[f.order[i]] = x[i] * scale[f.order[i]] * size;
    free(x);
}
