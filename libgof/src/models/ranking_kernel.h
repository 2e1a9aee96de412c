/* Template (see vector.h): the steps of sorting that treat all lanes alike. */

/* One pass of the network: for each row i with (i & bit) == match, puts the larger of
 * rows i and i + distance first. */
VEC_KERNEL void VEC(ranking_exchange)(double *counts, int64_t rows, int64_t lanes, int64_t bit,
                                      int64_t match, int64_t distance)
{
    for (int64_t start = match; start + distance < rows; start += 2 * bit) {
        const int64_t end = GOF_MIN(start + bit, rows - distance) * lanes;
        for (int64_t i = start * lanes; i < end; i += VEC_WIDTH) {
            vec first = vec_load(counts + i);
            vec second = vec_load(counts + i + distance * lanes);
            vec_store(counts + i, vec_max(first, second));
            vec_store(counts + i + distance * lanes, vec_min(first, second));
        }
    }
}

/* Raises each count to the largest that comes after it in its lane. */
VEC_KERNEL void VEC(ranking_fill)(double *counts, int64_t rows, int64_t lanes)
{
    for (int64_t i = (rows - 1) * lanes - VEC_WIDTH; i >= 0; i -= VEC_WIDTH) {
        vec_store(counts + i, vec_max(vec_load(counts + i), vec_load(counts + i + lanes)));
    }
}

/* Adds up to 255 rows of one vector of lanes to the histogram, or moves them up if they are
 * large. Counts below 8 are first tallied in the eight bytes of a word. */
VEC_INLINE void VEC(ranking_gather_rows)(gof_batch *batch, int64_t first, int64_t end, int64_t lane,
                                         int64_t limit, int32_t *histogram, int64_t *filled)
{
    const int64_t lanes = batch->lanes;
    const vec_bits one = vec_to_bits(vec_set(0)) + 1;
    vec_bits bytes = one - 1;
    double *counts = batch->counts + lane;
    double each[VEC_WIDTH];
    for (int64_t cell = first; cell < end; cell++) {
        vec k = vec_load(counts + cell * lanes);
        vec_store(counts + cell * lanes, vec_set(0));
        if (vec_flags(vec_less(k, vec_set(8))) == VEC_ALL) {
            bytes += one << (vec_to_bits(k + 0x1p52) << 3 & 63);
            continue;
        }
        vec_store(each, k);
        for (int64_t i = 0; i < VEC_WIDTH; i++) {
            int64_t count = (int64_t)each[i];
            if (count < limit) {
                histogram[count * lanes + lane + i]++;
            } else {
                counts[filled[lane + i]++ * lanes + i] = each[i];
            }
        }
    }
    uint64_t words[VEC_WIDTH];
    memcpy(words, &bytes, sizeof words);
    for (int64_t count = 1; count < 8; count++) {
        for (int64_t i = 0; i < VEC_WIDTH; i++) {
            histogram[count * lanes + lane + i] += (int32_t)(words[i] >> 8 * count & 255);
        }
    }
}

/* Moves counts below `limit`, which is at least 8, to the histogram, and the others to the
 * first rows, with `filled` saying how many of those each lane has. */
VEC_KERNEL void VEC(ranking_gather)(gof_batch *batch, int64_t limit, int32_t *histogram,
                                    int64_t *filled)
{
    for (int64_t first = batch->begin; first < batch->end; first += 255) {
        for (int64_t lane = 0; lane < batch->lanes; lane += VEC_WIDTH) {
            VEC(ranking_gather_rows)
            (batch, first, GOF_MIN(first + 255, batch->end), lane, limit, histogram, filled);
        }
    }
}
