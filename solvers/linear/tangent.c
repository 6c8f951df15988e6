/* The loops of tangent.py, for DIM = 2 or 3. They take four of a cell's points, or of its nodes, at a time. */

#include <math.h>

#include "tangent.h"

enum {
    NODES = DIM == 3 ? 20 : 8,
    POINTS = DIM == 3 ? 8 : 4,
    FOURS = POINTS / 4,
    COMPONENTS = 3 * (DIM - 1),
    ENTRIES = COMPONENTS * (COMPONENTS + 1) / 2,
    UNKNOWNS = DIM * NODES,
    SLOTS = 12,  /* of a section cell: its 8 columns, and the bubbles of its 4 corners */
    SOURCES = 3, /* the most nodes that a cell has in one column */
};

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

#define EACH(index, count) for (int index = 0; index < (count); index++)
#define UNROLLED(index, count) _Pragma("GCC unroll 9") EACH(index, count)

/* The Mandel component that holds du_i/dx_j, and its factor there. */
static inline int component(int i, int j) { return i == j ? i : DIM + i + j - 1; }
static inline double factor(int i, int j) { return i == j ? 1 : sqrt(0.5); }
/* Where a symmetric matrix keeps an entry. */
static inline int entry(int i, int j) { return i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i; }

static void gradients_by_node(Cells cells, Four by_node[NODES][DIM][FOURS]) {
    EACH(n, NODES) EACH(k, DIM * POINTS) ((double *)by_node[n])[k] = cells.gradients[k * NODES + n];
}

void pack_moduli(Cells cells, double *tangent, double *weights, long start, long end) {
    for (long cell = start; cell < end; cell++) {
        double(*moduli)[POINTS] = (void *)(cells.moduli + cell * ENTRIES * POINTS);
        const double(*given)[COMPONENTS][COMPONENTS] = (void *)(tangent + cell * POINTS * COMPONENTS * COMPONENTS);
        EACH(p, POINTS) UNROLLED(i, COMPONENTS) UNROLLED(j, i + 1)
            moduli[entry(i, j)][p] = weights[cell * POINTS + p] * given[p][i][j];
    }
}

void cell_products(Cells cells, double *vector, double *forces, long start, long end) {
    const Four(*by_point)[NODES / 4] = (void *)cells.gradients;
    Four by_node[NODES][DIM][FOURS];
    gradients_by_node(cells, by_node);
    for (long cell = start; cell < end; cell++) {
        const Four(*inverse)[DIM][FOURS] = (void *)(cells.inverse_jacobians + cell * DIM * DIM * POINTS);
        const Four(*moduli)[FOURS] = (void *)(cells.moduli + cell * ENTRIES * POINTS);
        Four pulled_back[DIM][DIM][FOURS];
        EACH(p, FOURS) {
            Four local[DIM][DIM] = {0}, strain[COMPONENTS] = {0}, stress[COMPONENTS] = {0};
            EACH(n, NODES) {
                const double *moved = vector + (long)DIM * cells.nodes[cell * NODES + n];
                UNROLLED(i, DIM) UNROLLED(a, DIM) local[i][a] += moved[i] * by_node[n][a][p];
            }
            UNROLLED(i, DIM) UNROLLED(j, DIM) {
                Four sum = {0};
                UNROLLED(a, DIM) sum += local[i][a] * inverse[a][j][p];
                strain[component(i, j)] += factor(i, j) * sum;
            }
            UNROLLED(i, COMPONENTS) UNROLLED(j, COMPONENTS) stress[i] += moduli[entry(i, j)][p] * strain[j];
            UNROLLED(i, DIM) UNROLLED(a, DIM) {
                Four sum = {0};
                UNROLLED(j, DIM) sum += factor(i, j) * stress[component(i, j)] * inverse[a][j][p];
                pulled_back[i][a][p] = sum;
            }
        }
        EACH(i, DIM) {
            Four force[NODES / 4] = {0};
            EACH(k, DIM * POINTS) UNROLLED(n, NODES / 4) force[n] += ((double *)pulled_back[i])[k] * by_point[k][n];
            UNROLLED(n, NODES / 4) ((Four *)(forces + (cell * DIM + i) * NODES))[n] = force[n];
        }
    }
}

void add_forces(Cells cells, double *forces, double *vector) {
    for (long cell = 0; cell < cells.size; cell++)
        EACH(n, NODES) EACH(i, DIM)
            vector[(long)DIM * cells.nodes[cell * NODES + n] + i] += forces[(cell * DIM + i) * NODES + n];
}

/* The matrix of each chosen cell between functions that are `shares` of the shape functions `sources`, less what is
   not `free`. It is added to `values` at the `places` of the cell's section. */
void add_reduced_matrices(Cells cells, long count, int *chosen, int *sections, int *sources, double *shares,
                          double *free, int *places, double *values) {
    enum { REDUCED = DIM * SLOTS, THIRD = REDUCED / 3 }; /* by thirds, what lies below the diagonal is left out */
    Four by_node[NODES][DIM][FOURS];
    gradients_by_node(cells, by_node);
    for (long k = 0; k < count; k++) {
        const long cell = chosen[k];
        const Four(*inverse)[DIM][FOURS] = (void *)(cells.inverse_jacobians + cell * DIM * DIM * POINTS);
        const Four(*moduli)[FOURS] = (void *)(cells.moduli + cell * ENTRIES * POINTS);
        Four strains[REDUCED][DIM][FOURS];
        double stresses[COMPONENTS][POINTS][REDUCED];
        EACH(slot, SLOTS) UNROLLED(i, DIM) EACH(p, FOURS) {
            const int r = slot * DIM + i;
            Four local[DIM] = {0}, strain[DIM] = {0};
            UNROLLED(source, SOURCES) {
                const int n = sources[slot * SOURCES + source];
                const double share = shares[((k * SLOTS + slot) * SOURCES + source) * DIM + i] *
                                     free[(long)DIM * cells.nodes[cell * NODES + n] + i];
                UNROLLED(a, DIM) local[a] += share * by_node[n][a][p];
            }
            UNROLLED(j, DIM) {
                UNROLLED(a, DIM) strain[j] += local[a] * inverse[a][j][p];
                strains[r][j][p] = strain[j] *= factor(i, j);
            }
            UNROLLED(c, COMPONENTS) {
                Four stress = {0};
                UNROLLED(j, DIM) stress += moduli[entry(c, component(i, j))][p] * strain[j];
                UNROLLED(lane, 4) stresses[c][4 * p + lane][r] = stress[lane];
            }
        }
        UNROLLED(third, 3) for (int r = third * THIRD; r < (third + 1) * THIRD; r++) {
            Four row[REDUCED / 4] = {0};
            EACH(j, DIM) EACH(p, POINTS) {
                const Four *stress = (Four *)stresses[component(r % DIM, j)][p];
                UNROLLED(s, REDUCED / 4)
                    if (4 * s >= third * THIRD) row[s] += ((double *)strains[r][j])[p] * stress[s];
            }
            const int *place = places + ((long)sections[cell] * REDUCED + r) * REDUCED;
            double sums[REDUCED];
            UNROLLED(s, REDUCED / 4) ((Four *)sums)[s] = row[s];
            for (int s = r; s < REDUCED; s++) values[place[s]] += sums[s];
        }
    }
}
