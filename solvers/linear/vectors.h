void products(long count, long size, double *rows, double *vector, double *found);
void add_rows(long count, long size, double *rows, double *weights, double *vector);
