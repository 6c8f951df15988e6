/* Each structure has a named tuple of the same fields in stress_update.py, which describes them. */

typedef struct {
    double strain, stress, exponent;
} Power;

typedef struct {
    double strain, stress, exponent, p;
} StrainHardening;

typedef struct {
    double bulk, shear;
    int components, plane_stress;
    Power plastic, creep;
    StrainHardening primary;
    int rows;
    double *table_stress, *table_strain;
    int region;
} Constants;

typedef struct {
    double *inelastic, *hardened, *crept, *strength;
} History;

typedef struct {
    double *stress, *full_stress, *flow, *table_flow, *secant, *slope, *primary_flow;
} Update;

void update_stress(Constants law, int *regions, double *strain, History history, Update out, long start, long end);
void form_tangent(Constants law, int *regions, Update last, double *added, double *tangent, long start, long end);
