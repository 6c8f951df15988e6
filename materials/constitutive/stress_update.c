/* The radial return that stress_update.py describes. */

#include <math.h>

#include "stress_update.h"

/* Which of the six Mandel components do work, in 2D and in 3D. */
static const int PLANE[] = {0, 1, 3}, SOLID[] = {0, 1, 2, 3, 4, 5};

typedef struct {
    double value, slope;
} Sloped;

/* One point's history, beside the law. */
typedef struct {
    const Constants *law;
    double hardened, crept, strength;
} Point;

/* The primary creep gain d at the stress q, and dd/dq. It is convex in q, as the power laws are. */
static Sloped primary_gain(Point at, double stress) {
    const StrainHardening term = at.law->primary;
    if (term.strain <= 0) return (Sloped){0, 0};
    const double scale = term.stress * at.strength;
    const double secant = term.strain / scale * pow(stress / scale, term.exponent - 1);
    if (at.crept <= 0 || term.p == 1) return (Sloped){secant * stress, secant * term.exponent};
    if (secant * stress <= 0) return (Sloped){0, 0};
    /* In u = ln(d/e), p u + (1 - p) ln(1 + exp u) is convex, and Newton starts above the root. */
    const double target = log(secant * stress) - log(at.crept);
    double u = fmin(target, target / term.p), steepness = 1;
    for (int count = 0; count < 50; count++) {
        const double small = exp(-fabs(u));
        steepness = term.p + (1 - term.p) * (u > 0 ? 1 : small) / (1 + small);
        const double step = (term.p * u + (1 - term.p) * (fmax(u, 0) + log1p(small)) - target) / steepness;
        u -= step;
        if (fabs(step) <= 1e-8) break;
    }
    const double gain = at.crept * exp(u);
    return (Sloped){gain, gain / stress * term.exponent / steepness};
}

/* 3G e(q), and its slope. */
static Sloped drag(Point at, double stress) {
    const Power terms[] = {at.law->plastic, at.law->creep};
    Sloped sum = primary_gain(at, stress);
    for (int k = 0; k < 2; k++) {
        if (terms[k].strain <= 0) continue;
        const double scale = terms[k].stress * at.strength;
        const double secant = terms[k].strain / scale * pow(stress / scale, terms[k].exponent - 1);
        sum.value += secant * stress;
        sum.slope += secant * terms[k].exponent;
    }
    return (Sloped){3 * at.law->shear * sum.value, 3 * at.law->shear * sum.slope};
}

/* The least q at which one term of e(q) alone gives this strain. */
static double stress_for(Point at, double strain) {
    const StrainHardening primary = at.law->primary;
    const Power terms[] = {at.law->plastic, at.law->creep};
    double least = INFINITY;
    if (primary.strain > 0) {
        const double drive = strain * pow(1 + at.crept / strain, 1 - primary.p) / primary.strain;
        least = primary.stress * pow(drive, 1 / primary.exponent);
    }
    for (int k = 0; k < 2; k++)
        if (terms[k].strain > 0)
            least = fmin(least, terms[k].stress * pow(strain / terms[k].strain, 1 / terms[k].exponent));
    return least * at.strength;
}

/* Solve linear q + 3G e(q) = driving for q; also dq/d(driving). */
static Sloped relax(Point at, double driving, double linear) {
    const Constants *law = at.law;
    if (driving <= 0 || (law->plastic.strain <= 0 && law->creep.strain <= 0 && law->primary.strain <= 0)) {
        const double slope = 1 / (linear + drag(at, 0).slope);
        return (Sloped){driving * slope, slope};
    }
    /* The left side is convex, so from above Newton cannot overshoot. Where e(q) is steep it would crawl, and starts
       from the least q that one term alone would give. */
    Sloped found = {driving / linear, 1}, resisted = drag(at, found.value);
    if (!(resisted.slope < linear)) {
        found.value = fmin(found.value, stress_for(at, driving / (3 * law->shear)));
        resisted = drag(at, found.value);
    }
    for (int count = 0; count < 50; count++) {
        found.slope = 1 / (linear + resisted.slope);
        const double step = (linear * found.value + resisted.value - driving) * found.slope;
        found.value -= step;
        /* What is left goes as the square of the step, times the share of e(q) in the slope: here, round-off. */
        if (step * step * resisted.slope * found.slope <= 1e-18 * found.value * found.value) break;
        resisted = drag(at, found.value);
    }
    return found;
}

/* The von Mises stress q and dq/dq_t; dp goes to `table_flow`. */
static Sloped radial_return(Point at, double trial, double *table_flow) {
    const double stiffness = 3 * at.law->shear, *stress = at.law->table_stress, *strain = at.law->table_strain;
    const Sloped smooth = relax(at, trial, 1);
    *table_flow = 0;
    if (at.law->rows == 0 || smooth.value <= at.strength * stress[0]) return smooth;

    /* Bisect for the last row that the return passes. Should the point be elastic, dp comes out negative. */
    int row = 0, beyond = at.law->rows;
    while (beyond - row > 1) {
        const int middle = (row + beyond) / 2;
        const double level = at.strength * stress[middle];
        const double undragged = level + stiffness * (strain[middle] - at.hardened);
        const int is_behind = strain[middle] <= at.hardened, is_reached = level <= smooth.value;
        if (is_behind && !is_reached) return smooth;
        if (is_behind || (is_reached && undragged <= trial && undragged + drag(at, level).value <= trial))
            row = middle;
        else
            beyond = middle;
    }
    const double level = at.strength * stress[row];
    const double modulus =
        beyond < at.law->rows ? (at.strength * stress[beyond] - level) / (strain[beyond] - strain[row]) : 0;
    Sloped yielded = {level, 0};
    if (modulus > 1e-9 * stiffness)
        yielded =
            relax(at, trial - stiffness * (strain[row] - at.hardened - level / modulus), 1 + stiffness / modulus);
    const double flow = (trial - yielded.value - drag(at, yielded.value).value) / stiffness;
    if (!(flow > 0)) return smooth;
    *table_flow = flow;
    return yielded;
}

/* Fill `direction` with the unit deviator of a tensor, and return the deviator's length. */
static double split(const double *tensor, double *direction) {
    const double mean = (tensor[0] + tensor[1] + tensor[2]) / 3;
    double size = 0;
    for (int i = 0; i < 6; i++) {
        direction[i] = i < 3 ? tensor[i] - mean : tensor[i];
        size += direction[i] * direction[i];
    }
    size = sqrt(size);
    const double inverse = size > 0 ? 1 / size : 0;
    for (int i = 0; i < 6; i++) direction[i] *= inverse;
    return size;
}

void update_stress(Constants law, int *regions, double *strain, History history, Update out, long start, long end) {
    const int count = law.components, *index = count == 6 ? SOLID : PLANE;
    const double bulk = law.bulk, shear = law.shear;
    for (long point = start; point < end; point++) {
        if (regions[point] != law.region) continue;
        const Point at = {&law, history.hardened[point], history.crept[point], history.strength[point]};
        double trial[6], direction[6], volume = 0, size = 0, secant = 1;
        Sloped mises = {0, 1};
        for (int i = 0; i < 6; i++) trial[i] = -history.inelastic[6 * point + i];
        for (int i = 0; i < count; i++) trial[index[i]] += strain[count * point + i];

        /* Plane stress: the thickness strain lies between the elastic and the incompressible value, and the
           stress across the thickness rises with it, so Newton is kept inside that bracket. */
        const double in_plane = trial[0] + trial[1];
        const double elastic_end = -in_plane * (3 * bulk - 2 * shear) / (3 * bulk + 4 * shear);
        double low = fmin(elastic_end, -in_plane), high = fmax(elastic_end, -in_plane);
        if (law.plane_stress) trial[2] = elastic_end;
        for (int tries = 0; tries < 60; tries++) {
            volume = trial[0] + trial[1] + trial[2];
            size = split(trial, direction);
            const double trial_mises = 2 * shear * sqrt(1.5) * size;
            mises = radial_return(at, trial_mises, out.table_flow + point);
            secant = size > 0 ? mises.value / trial_mises : mises.slope;
            if (!law.plane_stress) break;
            const double across = 2 * shear * secant, along = 2 * shear * (mises.slope - secant);
            const double step = -(bulk * volume + across * size * direction[2]) /
                                (bulk + across * 2 / 3 + along * direction[2] * direction[2]);
            if (fabs(step) <= 4e-15 * (size + fabs(volume))) break;
            *(step > 0 ? &low : &high) = trial[2];
            trial[2] = low <= trial[2] + step && trial[2] + step <= high ? trial[2] + step : (low + high) / 2;
        }

        double *stress = out.full_stress + 6 * point;
        for (int i = 0; i < 6; i++) {
            stress[i] = 2 * shear * secant * size * direction[i] + (i < 3 ? bulk * volume : 0);
            out.flow[6 * point + i] = (1 - secant) * size * direction[i];
        }
        for (int i = 0; i < count; i++) out.stress[count * point + i] = stress[index[i]];
        out.secant[point] = secant;
        out.slope[point] = mises.slope;
        out.primary_flow[point] = primary_gain(at, mises.value).value;
    }
}

void form_tangent(Constants law, int *regions, Update last, double *added, double *tangent, long start, long end) {
    const int count = law.components, *index = count == 6 ? SOLID : PLANE;
    for (long point = start; point < end; point++) {
        if (regions[point] != law.region) continue;
        const double across = 2 * law.shear * last.secant[point], lame = law.bulk - across / 3;
        const double along = 2 * law.shear * last.slope[point] - across;
        double direction[6], full[6][6];
        split(last.full_stress + 6 * point, direction);
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                full[i][j] = along * direction[i] * direction[j] + (i < 3 && j < 3 ? lame : 0) + (i == j ? across : 0);
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++) {
                const int row = index[i], column = index[j];
                const double released = law.plane_stress ? full[row][2] * full[column][2] / full[2][2] : 0;
                tangent[(count * point + i) * count + j] = full[row][column] - released + (i == j ? added[point] : 0);
            }
    }
}
