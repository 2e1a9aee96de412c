/* Template (see vector.h): binomial variates for many lanes. */

/* Bit 0 is set if a lane needs inversion, and bit 1 if one needs rejection. */
VEC_KERNEL unsigned VEC(binomial_regimes)(double p, const double *n, int32_t lanes)
{
    unsigned small = 0;
    unsigned large = 0;
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        unsigned flags = vec_flags(vec_less(vec_load(n + lane) * p, vec_set(BINOMIAL_INVERTED)));
        small |= flags;
        large |= flags ^ VEC_ALL;
    }
    return (small ? 1U : 0U) | (large ? 2U : 0U);
}

/* The variate is the number of k >= 1 with u < P(X >= k), so that a rare success
 * is decided by the finest uniforms. Lanes with a large mean get 0. */
VEC_KERNEL void VEC(binomial_invert)(const gof_chance *chance, const double *trials, int32_t lanes,
                                     const uint32_t *words, double *out)
{
    const double odds = chance->p / (1 - chance->p);
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec n = vec_load(trials + lane);
        n = vec_select(vec_less(n * chance->p, vec_set(BINOMIAL_INVERTED)), n, vec_set(0));
        vec u = vec_uniform(words + lane, words + lanes + lane);
        vec k = vec_set(0);
        vec scale;
        vec fraction = VEC(vec_exp_split)(n * chance->log_q, &scale);
        vec mass = (1.0 + fraction) * scale;
        vec tail = (1.0 - scale) - scale * fraction;
        vec_mask going = vec_less(u, tail);
        for (int step = 1; vec_flags(going) != 0; step++) {
            k = vec_select(going, vec_set(step), k);
            mass = mass * (n * (odds / step));
            tail = tail - mass;
            n = n - 1.0;
            /* Rounding can leave a sliver of tail behind the last outcome. */
            vec_mask more = vec_less(vec_set(0x1p-70), mass * n);
            going = vec_and(going, vec_and(vec_less(u, tail), more));
        }
        vec_store(out + lane, k);
    }
}

/* A candidate of Hormann's transformed rejection (BTRS, 1993), from four rows of words. */
typedef struct VEC(binomial_candidate) {
    vec variance, spread, a, b, edge, v;
    vec step, k;   /* from the mode, and the variate */
    vec_mask sure; /* it is in Hormann's box of sure acceptance */
} VEC(binomial_candidate);

VEC_INLINE VEC(binomial_candidate)
    VEC(binomial_nominate)(double p, vec n, const uint32_t *words, int64_t row)
{
    VEC(binomial_candidate) c;
    c.variance = n * (p * (1 - p));
    c.spread = vec_sqrt(c.variance);
    c.b = 1.15 + 2.53 * c.spread;
    c.a = 0.0248 * c.b + (0.01 * p - 0.0873);
    vec mode = vec_floor((n + 1.0) * p);
    vec u = vec_uniform(words, words + row) - 0.5;
    c.v = vec_uniform(words + 2 * row, words + 3 * row);
    c.edge = vec_max(0.5 - vec_abs(u), vec_set(0x1p-60));
    c.step = vec_floor((2.0 * c.a / c.edge + c.b) * u + ((n * p - mode) + 0.5));
    c.k = mode + c.step;
    c.sure = vec_and(vec_at_most(vec_set(0.07), c.edge), vec_at_most(c.v * c.b, 0.92 * c.b - 4.2));
    return c;
}

/* Writes each lane's candidate, and returns a bit for each of up to 64 lanes in which it is not
 * sure. */
VEC_KERNEL uint64_t VEC(binomial_screen)(double p, const double *trials, int32_t lanes,
                                         const uint32_t *words, int32_t row, double *out)
{
    uint64_t doubtful = 0;
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        VEC(binomial_candidate)
        c = VEC(binomial_nominate)(p, vec_load(trials + lane), words + lane, row);
        vec_store(out + lane, c.k);
        doubtful |= (uint64_t)(vec_flags(c.sure) ^ VEC_ALL) << lane;
    }
    return doubtful;
}

/* 1 if excess is surely negative, -1 if surely positive, and 0 if within `slack` of 0. */
VEC_INLINE vec VEC(binomial_verdict)(vec excess, vec slack)
{
    vec verdict = vec_select(vec_less(slack, excess), vec_set(-1), vec_set(0));
    return vec_select(vec_less(excess + slack, vec_set(0)), vec_set(1), verdict);
}

/* The verdict on 0 <= k <= n from log P(k) - log P(mode) by Stirling's series, which is cut
 * after 1 / 12x and so is within 1 / 360x^3 for each factorial. */
VEC_INLINE vec VEC(binomial_stirling)(double p, vec n, vec k, vec mode, vec log_height)
{
    const double odds = p / (1 - p);
    vec a = 1.0 / (k + 1.0);
    vec b = 1.0 / (n - k + 1.0);
    vec c = 1.0 / (mode + 1.0);
    vec d = 1.0 / (n - mode + 1.0);
    vec log_ratio = (k + 0.5) * vec_log(odds * (n - k + 1.0) * a) -
                    (mode + 0.5) * vec_log(odds * (n - mode + 1.0) * c) +
                    (n + 1.0) * vec_log1p((k - mode) * b) + ((c + d) - (a + b)) * (1.0 / 12);
    vec cubes = (a * a * a + b * b * b) + (c * c * c + d * d * d);
    return VEC(binomial_verdict)(log_height - log_ratio,
                                 cubes * (1.0 / 360) + (k + mode) * 0x1p-44);
}

/* One round. A candidate k is accepted if its `height` is at most P(k) / P(mode).
 * Kachitvichyanukul and Schmeiser's bounds on that ratio (1988) settle most lanes, and
 * Stirling's nearly all the rest: `verdict` is then 1 or -1, and otherwise 0. */
VEC_KERNEL void VEC(binomial_propose)(double p, int32_t lanes, const uint32_t *words, int32_t row,
                                      binomial_round *round)
{
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec n = vec_load(round->trials + lane);
        VEC(binomial_candidate) c = VEC(binomial_nominate)(p, n, words + lane, row);
        vec square = c.edge * c.edge;
        vec height = c.v * (2.83 * c.b + 5.1) * c.spread * square / (c.b * (c.a + c.b * square));
        vec distance = vec_abs(c.step);
        vec inverse = 1.0 / c.variance;
        vec cubic = (distance * (distance * (1.0 / 3) + 0.625) + 1.0 / 6) * inverse;
        vec slack = distance * inverse * (cubic + 0.5);
        vec log_height = vec_log(height);
        vec verdict = VEC(binomial_verdict)(log_height + 0.5 * c.step * c.step * inverse, slack);
        verdict = vec_select(vec_less(distance, 0.5 * c.variance - 1.0), verdict, vec_set(0));
        verdict = vec_select(c.sure, vec_set(1), verdict);
        verdict =
            vec_select(vec_or(vec_less(c.k, vec_set(0)), vec_less(n, c.k)), vec_set(-1), verdict);
        vec_mask open = vec_equal(verdict, vec_set(0));
        if (vec_flags(open) != 0) {
            vec closer = VEC(binomial_stirling)(p, n, c.k, c.k - c.step, log_height);
            verdict = vec_select(open, closer, verdict);
        }
        vec_store(round->k + lane, c.k);
        vec_store(round->height + lane, height);
        vec_store_ints(round->verdict + lane, verdict);
    }
}
