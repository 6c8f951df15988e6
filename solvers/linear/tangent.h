/* The structure has a named tuple of the same fields in tangent.py, which describes them. */

typedef struct {
    long size;
    int *nodes;
    double *gradients, *inverse_jacobians, *moduli;
} Cells;

void pack_moduli(Cells cells, double *tangent, double *weights, long start, long end);
void cell_products(Cells cells, double *vector, double *forces, long start, long end);
void add_forces(Cells cells, double *forces, double *vector);
void add_reduced_matrices(Cells cells, long count, int *chosen, int *sections, int *sources, double *shares,
                          double *free, int *places, double *values);
