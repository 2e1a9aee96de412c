/* Template (see vector.h): the bookkeeping between the links of a chain. */

VEC_KERNEL void VEC(chain_start)(double n, int32_t lanes, double *left)
{
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec_store(left + lane, vec_set(n));
    }
}

/* Sets keys to left - base and sums to 0. Returns whether every key is below `span`. */
VEC_KERNEL bool VEC(chain_keys)(const double *left, int32_t lanes, double base, double span,
                                int32_t *keys, int32_t *sums)
{
    unsigned inside = VEC_ALL;
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec key = vec_load(left + lane) - base;
        vec clamped = vec_min(vec_max(key, vec_set(0)), vec_set(span - 1));
        inside &= vec_flags(vec_equal(key, clamped));
        vec_store_ints(keys + lane, clamped);
        vec_store_ints(sums + lane, vec_set(0));
    }
    return inside == VEC_ALL;
}

VEC_KERNEL void VEC(chain_outcomes)(const int32_t *sums, double low, bool flipped,
                                    const double *left, int32_t lanes, double *row)
{
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec k = vec_load_ints(sums + lane) + low;
        vec_store(row + lane, flipped ? vec_load(left + lane) - k : k);
    }
}

/* Takes the row from the draws that are left, and returns whether any remain. */
VEC_KERNEL bool VEC(chain_spend)(const double *row, int32_t lanes, double *left)
{
    vec most = vec_set(0);
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec rest = vec_load(left + lane) - vec_load(row + lane);
        vec_store(left + lane, rest);
        most = vec_max(most, rest);
    }
    return vec_flags(vec_less(vec_set(0), most)) != 0;
}
