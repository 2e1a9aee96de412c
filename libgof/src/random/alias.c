#include "random/alias.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"
#include "random/batch.h"

int32_t gof_alias_bits(int64_t outcomes)
{
    int32_t bits = 1;
    while ((INT64_C(1) << bits) < outcomes) {
        bits++;
    }
    return bits;
}

gof_status gof_alias_allocate(gof_alias *alias, int64_t outcomes, int64_t tables,
                              gof_context *context)
{
    alias->bits = gof_alias_bits(outcomes);
    GOF_NEW(context, alias->entries, tables << alias->bits);
    GOF_NEW(context, alias->remainders, tables << alias->bits);
    return GOF_OK;
}

static uint32_t alias_next_large(const double *weights, uint32_t from, uint32_t size)
{
    while (from < size && weights[from] < 1) {
        from++;
    }
    return from;
}

/* Weights are scaled to a mean of 1. Each column below 1 is then topped up from
 * one above, which in its turn is topped up once it falls below. */
void gof_alias_build(const gof_alias *alias, int64_t table)
{
    const uint32_t size = UINT32_C(1) << alias->bits;
    const double resolution = 0x1p32 / size;
    uint32_t *entries = alias->entries + (table << alias->bits);
    double *weights = alias->remainders + (table << alias->bits);
    double scale = size / gof_sum_array(weights, size);
    for (uint32_t i = 0; i < size; i++) {
        weights[i] *= scale;
        entries[i] = i; /* a column that is its own alias is full */
    }
    uint32_t large = alias_next_large(weights, 0, size);
    gof_sum left = {large < size ? weights[large] : 0, 0};
    for (uint32_t next = 0; next < size; next++) {
        uint32_t small = next;
        while (large < size && small <= next && weights[small] < 1) {
            gof_sum_add(&left, weights[small]);
            left.high -= 1;
            double threshold = weights[small] * resolution;
            uint32_t whole = (uint32_t)threshold;
            entries[small] = whole << alias->bits | large;
            weights[small] = threshold - whole;
            if (left.high + left.low >= 1) {
                break;
            }
            small = large;
            weights[small] = GOF_MAX(left.high + left.low, 0);
            large = alias_next_large(weights, large + 1, size);
            left = (gof_sum){large < size ? weights[large] : 0, 0};
        }
    }
}

/* ---- Drawing, plainly ---- */

static void alias_add_words(const gof_alias_digit *digit, const int32_t *keys,
                            const uint32_t *words, int32_t count, gof_rng *rng, int32_t *sums)
{
    uint32_t kept[GOF_MAX_LANES]; /* a tie uses the generator again */
    memcpy(kept, words, (size_t)count * sizeof *kept);
    const gof_alias_digit own = *digit;
    for (int32_t i = 0; i < count; i++) {
        int32_t table = keys == NULL ? 0 : (keys[i] >> own.shift) & own.mask;
        sums[i] += table * own.stride + (int32_t)gof_alias_draw(&own.alias, table, kept[i], rng);
    }
}

static void alias_add_portable(const gof_alias_digit *digit, const int32_t *keys, int32_t count,
                               gof_rng *rng, int32_t *sums)
{
    alias_add_words(digit, keys, gof_rng_words(rng, count), count, rng, sums);
}

static void alias_row_words(const gof_alias_row *row, const uint32_t *words, int32_t lanes,
                            gof_rng *rng, double *counts, double *totals)
{
    uint32_t kept[GOF_MAX_LANES];
    memcpy(kept, words, (size_t)lanes * sizeof *kept);
    const gof_alias_row own = *row;
    for (int32_t i = 0; i < lanes; i++) {
        counts[i] = own.low + (int32_t)gof_alias_draw(&own.alias, 0, kept[i], rng);
        totals[i] += counts[i];
    }
}

static void alias_rows_portable(const gof_alias_row *rows, int64_t count, int32_t lanes,
                                gof_rng *rng, double *counts, double *totals)
{
    for (int64_t r = 0; r < count; r++) {
        double *row = counts + (int64_t)rows[r].cell * lanes;
        alias_row_words(rows + r, gof_rng_words(rng, lanes), lanes, rng, row, totals);
    }
}

/* ---- Drawing eight lanes at once, until a tie hands the rest to the plain code ---- */

#if GOF_X86
GOF_INLINE GOF_TARGET_AVX2 __m256i alias_load(const void *from)
{
    return _mm256_loadu_si256(from);
}

GOF_INLINE GOF_TARGET_AVX2 __m256i alias_broadcast(const uint32_t *entry)
{
    return _mm256_castps_si256(_mm256_broadcast_ss((const float *)(const void *)entry));
}

/* entries[at[i]] for eight lanes, by plain loads: see GOF_IN_MEMORY. */
GOF_INLINE GOF_TARGET_AVX2 __m256i alias_fetch(const uint32_t *entries, const uint32_t *at)
{
    __m256i a = _mm256_blend_epi32(alias_broadcast(entries + at[0]),
                                   alias_broadcast(entries + at[1]), 0x02);
    __m256i b = _mm256_blend_epi32(alias_broadcast(entries + at[2]),
                                   alias_broadcast(entries + at[3]), 0x08);
    __m256i c = _mm256_blend_epi32(alias_broadcast(entries + at[4]),
                                   alias_broadcast(entries + at[5]), 0x20);
    __m256i d = _mm256_blend_epi32(alias_broadcast(entries + at[6]),
                                   alias_broadcast(entries + at[7]), 0x80);
    return _mm256_blend_epi32(_mm256_blend_epi32(a, b, 0x0c), _mm256_blend_epi32(c, d, 0xc0), 0xf0);
}

/* Returns false on a tie. `offsets` are those of the lanes' tables. */
GOF_INLINE GOF_TARGET_AVX2 bool alias_eight(const uint32_t *entries, __m256i bits, __m256i mask,
                                            __m256i offsets, __m256i words, __m256i *outcomes)
{
    uint32_t at[8];
    __m256i columns = _mm256_and_si256(words, mask);
    _mm256_storeu_si256((void *)at, _mm256_or_si256(offsets, columns));
    GOF_IN_MEMORY(at);
    __m256i found = alias_fetch(entries, at);
    __m256i drawn = _mm256_srlv_epi32(words, bits);
    __m256i threshold = _mm256_srlv_epi32(found, bits);
    __m256i own = _mm256_cmpgt_epi32(threshold, drawn);
    *outcomes = _mm256_blendv_epi8(_mm256_and_si256(found, mask), columns, own);
    return _mm256_movemask_epi8(_mm256_cmpeq_epi32(threshold, drawn)) == 0;
}

GOF_TARGET_AVX2 static void alias_add_avx2(const gof_alias_digit *digit, const int32_t *keys,
                                           int32_t count, gof_rng *rng, int32_t *sums)
{
    const uint32_t *words = gof_rng_words(rng, count);
    const uint32_t *entries = digit->alias.entries;
    const __m256i bits = _mm256_set1_epi32(digit->alias.bits);
    const __m256i mask = _mm256_set1_epi32((1 << digit->alias.bits) - 1);
    const __m256i shift = _mm256_set1_epi32(digit->shift);
    const __m256i digit_mask = _mm256_set1_epi32(digit->mask);
    const __m256i stride = _mm256_set1_epi32(digit->stride);
    for (int32_t i = 0; i < count; i += 8) {
        __m256i offsets = _mm256_setzero_si256();
        __m256i sum = alias_load(sums + i);
        if (keys != NULL) {
            __m256i tables =
                _mm256_and_si256(_mm256_srlv_epi32(alias_load(keys + i), shift), digit_mask);
            offsets = _mm256_sllv_epi32(tables, bits);
            sum = _mm256_add_epi32(sum, _mm256_mullo_epi32(tables, stride));
        }
        __m256i outcomes;
        if (!alias_eight(entries, bits, mask, offsets, alias_load(words + i), &outcomes)) {
            alias_add_words(digit, keys == NULL ? NULL : keys + i, words + i, count - i, rng,
                            sums + i);
            return;
        }
        _mm256_storeu_si256((void *)(sums + i), _mm256_add_epi32(sum, outcomes));
    }
}

GOF_TARGET_AVX2 static void alias_rows_avx2(const gof_alias_row *rows, int64_t count, int32_t lanes,
                                            gof_rng *rng, double *counts, double *totals)
{
    for (int64_t r = 0; r < count; r++) {
        const uint32_t *words = gof_rng_words(rng, lanes);
        const uint32_t *entries = rows[r].alias.entries;
        const __m256i bits = _mm256_set1_epi32(rows[r].alias.bits);
        const __m256i mask = _mm256_set1_epi32((1 << rows[r].alias.bits) - 1);
        const __m256i low = _mm256_set1_epi32(rows[r].low);
        double *row = counts + (int64_t)rows[r].cell * lanes;
        for (int32_t i = 0; i < lanes; i += 8) {
            __m256i outcomes;
            if (!alias_eight(entries, bits, mask, _mm256_setzero_si256(), alias_load(words + i),
                             &outcomes)) {
                alias_row_words(rows + r, words + i, lanes - i, rng, row + i, totals + i);
                break;
            }
            outcomes = _mm256_add_epi32(outcomes, low);
            __m256d first = _mm256_cvtepi32_pd(_mm256_castsi256_si128(outcomes));
            __m256d second = _mm256_cvtepi32_pd(_mm256_extracti128_si256(outcomes, 1));
            _mm256_storeu_pd(row + i, first);
            _mm256_storeu_pd(row + i + 4, second);
            _mm256_storeu_pd(totals + i, _mm256_loadu_pd(totals + i) + first);
            _mm256_storeu_pd(totals + i + 4, _mm256_loadu_pd(totals + i + 4) + second);
        }
    }
}

/* A table of up to 64 entries is looked up in registers, sixteen lanes at once. */
GOF_INLINE GOF_TARGET_AVX512 __m512i alias_permute(const gof_alias *alias, __m512i columns)
{
    const uint32_t *entries = alias->entries;
    if (alias->bits <= 4) {
        __mmask16 used = (__mmask16)((1U << (1U << alias->bits)) - 1);
        return _mm512_permutexvar_epi32(columns, _mm512_maskz_loadu_epi32(used, entries));
    }
    __m512i found = _mm512_permutex2var_epi32(_mm512_loadu_si512(entries), columns,
                                              _mm512_loadu_si512(entries + 16));
    if (alias->bits == 5) {
        return found;
    }
    __m512i later = _mm512_permutex2var_epi32(_mm512_loadu_si512(entries + 32), columns,
                                              _mm512_loadu_si512(entries + 48));
    return _mm512_mask_blend_epi32(_mm512_test_epi32_mask(columns, _mm512_set1_epi32(32)), found,
                                   later);
}

GOF_TARGET_AVX512 static void alias_rows_avx512(const gof_alias_row *rows, int64_t count,
                                                int32_t lanes, gof_rng *rng, double *counts,
                                                double *totals)
{
    for (int64_t r = 0; r < count; r++) {
        if (rows[r].alias.bits > 6 || lanes % 16 != 0) {
            alias_rows_avx2(rows + r, 1, lanes, rng, counts, totals);
            continue;
        }
        const uint32_t *words = gof_rng_words(rng, lanes);
        const __m512i mask = _mm512_set1_epi32((1 << rows[r].alias.bits) - 1);
        double *row = counts + (int64_t)rows[r].cell * lanes;
        for (int32_t i = 0; i < lanes; i += 16) {
            __m512i drawn = _mm512_loadu_si512(words + i);
            __m512i columns = _mm512_and_si512(drawn, mask);
            __m512i found = alias_permute(&rows[r].alias, columns);
            if (_mm512_cmple_epu32_mask(_mm512_xor_si512(drawn, found), mask) != 0) {
                alias_row_words(rows + r, words + i, lanes - i, rng, row + i, totals + i);
                break;
            }
            __m512i outcomes =
                _mm512_mask_and_epi32(columns, _mm512_cmpge_epu32_mask(drawn, found), found, mask);
            outcomes = _mm512_add_epi32(outcomes, _mm512_set1_epi32(rows[r].low));
            __m512d first = _mm512_cvtepi32_pd(_mm512_castsi512_si256(outcomes));
            __m512d second = _mm512_cvtepi32_pd(_mm512_extracti32x8_epi32(outcomes, 1));
            _mm512_storeu_pd(row + i, first);
            _mm512_storeu_pd(row + i + 8, second);
            _mm512_storeu_pd(totals + i, _mm512_loadu_pd(totals + i) + first);
            _mm512_storeu_pd(totals + i + 8, _mm512_loadu_pd(totals + i + 8) + second);
        }
    }
}
#endif

void gof_alias_add_digit(const gof_alias_digit *digit, const int32_t *keys, int32_t count,
                         gof_rng *rng, int32_t *sums)
{
    GOF_DISPATCH_AVX2(rng->kernels, alias_add)(digit, keys, count, rng, sums);
}

void gof_alias_add(const gof_alias *alias, const int32_t *tables, int32_t count, gof_rng *rng,
                   int32_t *sums)
{
    gof_alias_digit whole_key = {*alias, 0, INT32_MAX, 0};
    gof_alias_add_digit(&whole_key, tables, count, rng, sums);
}

void gof_alias_fill_rows(const gof_alias_row *rows, int64_t count, int32_t lanes, gof_rng *rng,
                         double *counts, double *totals)
{
    GOF_DISPATCH(rng->kernels, alias_rows)(rows, count, lanes, rng, counts, totals);
}
