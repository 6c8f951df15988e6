/* Each structure has a named tuple of the same fields in cholesky.py or elimination.py, which describes them. */

typedef struct {
    int count, size;
    int *order, *firsts, *row_starts, *rows, *in_parent, *children;
    int *entry_starts, *entries, *entry_rows, *entry_columns;
} Fronts;

long factor_bytes(Fronts fronts);
int factorise(Fronts fronts, double *values, void *factors);
void solve(Fronts fronts, void *factors, double *scale, double *vector);
