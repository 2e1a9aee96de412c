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
