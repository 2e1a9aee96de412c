/* Allele counts from a lower triangle of genotypes, stored by rows. */
#ifndef GOF_ALLELES_H
#define GOF_ALLELES_H

#include "base/base.h"

/* The k for which there are k (k + 1) / 2 genotypes. */
static inline int64_t gof_allele_count(int64_t genotypes)
{
    return (int64_t)sqrt(2 * (double)genotypes);
}

/* Adds each allele's copies to `totals`. */
static inline void gof_allele_totals(const double *genotypes, int64_t alleles, double *totals)
{
    for (int64_t i = 0; i < alleles; i++) {
        double row = 0;
        for (int64_t j = 0; j <= i; j++, genotypes++) {
            row += *genotypes;
            totals[j] += *genotypes;
        }
        totals[i] += row;
    }
}

#endif
