/* Template (see vector.h): binomial variates for many lanes. */

/* gof_rng_uniform, from a word in each of two rows. */
VEC_INLINE vec VEC(binomial_uniform)(const uint32_t *words, int32_t lanes)
{
    vec u = (vec_load_words(words) + (vec_load_words(words + lanes) + 0.5) * 0x1p-32) * 0x1p-32;
    return vec_min(u, vec_set(1 - GOF_ROUNDOFF));
}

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
        vec u = VEC(binomial_uniform)(words + lane, lanes);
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

/* One round of Hormann's transformed rejection (BTRS, 1993). A candidate k is
 * accepted if its `height` is at most P(k) / P(mode). Kachitvichyanukul and
 * Schmeiser's bounds on that ratio (1988) settle most lanes: `verdict` is then 1
 * or -1, and otherwise 0. */
VEC_KERNEL void VEC(binomial_propose)(double p, const double *trials, int32_t lanes,
                                      const uint32_t *words, binomial_round *round)
{
    for (int32_t lane = 0; lane < lanes; lane += VEC_WIDTH) {
        vec n = vec_load(trials + lane);
        vec variance = n * (p * (1 - p));
        vec spread = vec_sqrt(variance);
        vec b = 1.15 + 2.53 * spread;
        vec a = 0.0248 * b + (0.01 * p - 0.0873);
        vec mode = vec_floor((n + 1.0) * p);
        vec u = VEC(binomial_uniform)(words + lane, lanes) - 0.5;
        vec v = VEC(binomial_uniform)(words + 2 * (int64_t)lanes + lane, lanes);
        vec edge = vec_max(0.5 - vec_abs(u), vec_set(0x1p-60));
        vec step = vec_floor((2.0 * a / edge + b) * u + ((n * p - mode) + 0.5));
        vec k = mode + step;
        vec height = v * (2.83 * b + 5.1) * spread * (edge * edge) / (b * (a + b * (edge * edge)));

        vec distance = vec_abs(step);
        vec inverse = 1.0 / variance;
        vec cubic = (distance * (distance * (1.0 / 3) + 0.625) + 1.0 / 6) * inverse;
        vec slack = distance * inverse * (cubic + 0.5);
        vec excess = vec_log(height) + 0.5 * step * step * inverse;
        vec verdict = vec_select(vec_less(slack, excess), vec_set(-1), vec_set(0));
        verdict = vec_select(vec_less(excess + slack, vec_set(0)), vec_set(1), verdict);
        verdict = vec_select(vec_less(distance, 0.5 * variance - 1.0), verdict, vec_set(0));
        /* Hormann's own box of sure acceptance, v <= 0.92 - 4.2 / b. */
        vec_mask sure =
            vec_and(vec_at_most(vec_set(0.07), edge), vec_at_most(v * b, 0.92 * b - 4.2));
        verdict = vec_select(sure, vec_set(1), verdict);
        verdict = vec_select(vec_or(vec_less(k, vec_set(0)), vec_less(n, k)), vec_set(-1), verdict);
        vec_store(round->k + lane, k);
        vec_store(round->height + lane, height);
        vec_store_ints(round->verdict + lane, verdict);
    }
}
