/* Template (see vector.h): the vector steps of hypergeometric.c, which has the notation. */

/* Reflects the urns so that a <= b <= n / 2. Returns whether any mean is past
 * inversion's range. */
VEC_KERNEL bool VEC(hyper_fold)(const gof_urns *urns, hyper_laws *laws)
{
    unsigned large = 0;
    for (int32_t i = 0; i < urns->lanes; i += VEC_WIDTH) {
        vec n = vec_load(urns->total + i);
        vec marked = vec_load(urns->marked + i);
        vec drawn = vec_load(urns->drawn + i);
        marked = vec_min(marked, n - marked);
        drawn = vec_min(drawn, n - drawn);
        vec_store(laws->a + i, vec_min(marked, drawn));
        vec_store(laws->b + i, vec_max(marked, drawn));
        /* Below 2 balls a is 0, and so is the variate, whatever n is taken to be. */
        vec_store(laws->n + i, vec_max(n, vec_set(2)));
        large |= vec_flags(vec_less(HYPER_INVERTED_MEAN * n, marked * drawn));
    }
    return large != 0;
}

/* Undoes the reflections of the variates in `out`, and updates the urns. */
VEC_KERNEL void VEC(hyper_unfold)(const gof_urns *urns, double *out)
{
    for (int32_t i = 0; i < urns->lanes; i += VEC_WIDTH) {
        vec n = vec_load(urns->total + i);
        vec marked = vec_load(urns->marked + i);
        vec drawn = vec_load(urns->drawn + i);
        vec plain = n - marked;
        vec k = vec_load(out + i);
        k = vec_select(vec_less(n - drawn, drawn), vec_min(marked, plain) - k, k);
        k = vec_select(vec_less(plain, marked), drawn - k, k);
        vec_store(out + i, k);
        vec_store(urns->total + i, plain);
        vec_store(urns->marked + i, marked - k);
        vec_store(urns->drawn + i, drawn - k);
    }
}

/* f(0) = (n - a)! (n - b)! / (n! d!). The table's quotient is off by a power of
 * 2^256, so the top three bits of its exponent are set to those of [2^-255, 2).
 * f(0) is in that range, being at least 2^(-4 mean). */
VEC_KERNEL void VEC(hyper_zero_tabled)(const hyper_laws *laws, int32_t lanes, const double *table,
                                       double *zero)
{
    for (int32_t i = 0; i < lanes; i += VEC_WIDTH) {
        vec a = vec_load(laws->a + i);
        vec b = vec_load(laws->b + i);
        vec n = vec_load(laws->n + i);
        vec above = vec_gather(table, n - a) * vec_gather(table, n - b);
        vec below = vec_gather(table, n) * vec_gather(table, n - a - b);
        vec_bits bits = vec_to_bits(above / below) & UINT64_C(0x0fffffffffffffff);
        vec_store(zero + i, vec_from_bits(bits | UINT64_C(0x3000000000000000)));
    }
}

/* The same without a table. The terms k log k of the four factorials come to
 * d log(1 + ab / dn) + b log(1 - a / n) + a log(1 - b / n), each near the mean in size. */
VEC_KERNEL void VEC(hyper_zero_computed)(const hyper_laws *laws, int32_t lanes, double *zero)
{
    for (int32_t i = 0; i < lanes; i += VEC_WIDTH) {
        vec a = vec_load(laws->a + i);
        vec b = vec_load(laws->b + i);
        vec n = vec_load(laws->n + i);
        vec d = n - a - b;
        vec leading = d * vec_log1p(a * b / (vec_max(d, vec_set(1)) * n)) + b * vec_log1p(-a / n) +
                      a * vec_log1p(-b / n);
        vec excess = (vec_factorial_excess(n - a) - vec_factorial_excess(n)) +
                     (vec_factorial_excess(n - b) - vec_factorial_excess(d));
        vec_store(zero + i, vec_exp(leading + excess));
    }
}

/* gof_rng_uniform, from two words for each lane. */
VEC_INLINE vec VEC(hyper_uniform)(const uint32_t *high, const uint32_t *low)
{
    vec u = (vec_load_words(high) + (vec_load_words(low) + 0.5) * 0x1p-32) * 0x1p-32;
    return vec_min(u, vec_set(1 - GOF_ROUNDOFF));
}

/* Inversion: takes f(0), f(1), ... from a uniform until it is used up. `out` holds
 * f(0) on entry. In place of dividing f by the denominator of its ratio, a step
 * multiplies the uniform by it. Returns false if rounding left some uniform over. */
VEC_KERNEL bool VEC(hyper_invert)(const hyper_laws *laws, int32_t lanes, const uint32_t *words,
                                  double *out)
{
    unsigned left_over = 0;
    for (int32_t i = 0; i < lanes; i += VEC_WIDTH) {
        vec a = vec_load(laws->a + i);
        vec b = vec_load(laws->b + i);
        vec n = vec_load(laws->n + i);
        vec unit = 1.0 / n; /* scales both sides of the ratio, against overflow */
        vec d = (n - a - b) * unit;
        b = b * unit;
        vec f = vec_load(out + i);
        vec u = VEC(hyper_uniform)(words + i, words + lanes + i) - f;
        vec k = vec_set(0);
        vec next = vec_set(1);
        unsigned going = 1;
        for (int32_t steps = 0; going != 0 && steps < HYPER_MAX_STEPS; steps += 2) {
            for (int32_t repeat = 0; repeat < 2; repeat++) {
                k = vec_select(vec_less(vec_set(0), u), next, k);
                d = d + unit;
                f = f * (a * b);
                u = u * (next * d) - f;
                a = a - 1.0;
                b = b - unit;
                next = next + 1.0;
            }
            going = vec_flags(vec_less(vec_set(0), u));
        }
        left_over |= going;
        vec_store(out + i, k);
    }
    return left_over == 0;
}

/* One ratio-of-uniforms trial in each lane. It proposes k = mode + step, to be kept
 * if T = log f(mode) - log f(k) is at most -2 log u.
 *
 * Let A, B, C, D be the cells at the mode, each plus 1/2. T sums, over y = 1/2,
 * 3/2, ... up to the step, log((A + y)(D + y) / ((B - y)(C - y))). Expanding each
 * logarithm to second order gives a cubic in the step that is never above T, and
 * within step^4 sum(A^-3) / (12 (1 - |step| / mode)) of it. Since T is convex,
 * T / step at a shorter step bounds it for the long ones. */
VEC_KERNEL void VEC(hyper_propose)(const hyper_laws *laws, int32_t lanes, const uint32_t *words,
                                   hyper_trials *trials)
{
    for (int32_t i = 0; i < lanes; i += VEC_WIDTH) {
        vec a = vec_load(laws->a + i);
        vec b = vec_load(laws->b + i);
        vec n = vec_load(laws->n + i);
        const uint32_t *own = words + i;
        ptrdiff_t row = lanes;
        vec u = VEC(hyper_uniform)(own, own + row);
        vec v = VEC(hyper_uniform)(own + 2 * row, own + 3 * row) - 0.5;

        vec share = a * b / (n * n * (n - 1.0));
        vec mean = share * (n * (n - 1.0));
        vec variance = share * ((n - a) * (n - b));
        vec mode = vec_min(vec_floor((a + 1.0) * (b + 1.0) / (n + 2.0)), a);
        vec width = GOF_HAT_SLOPE * vec_sqrt(variance + 0.5) + GOF_HAT_INTERCEPT;
        vec step = vec_floor((mean - mode + 0.5) + width * v / u);
        vec k = mode + step;

        vec cell_a = mode + 0.5;
        vec cell_b = a - mode + 0.5;
        vec cell_c = b - mode + 0.5;
        vec cell_d = n - a - b + cell_a;
        vec rising = cell_a * cell_d;
        vec falling = cell_b * cell_c;
        vec inverse = 1.0 / (rising * falling * (rising + falling));
        vec per_rising = inverse * (falling * (rising + falling));
        vec per_falling = inverse * (rising * (rising + falling));
        /* log(AD / BC) = 2 atanh z, which is within |z|^3 of 2z. */
        vec z = (rising - falling) * (inverse * (rising * falling));
        vec up = (cell_a + cell_d) * per_rising;    /* 1/A + 1/D */
        vec down = (cell_b + cell_c) * per_falling; /* 1/B + 1/C */
        vec squares = (up * up - down * down) - 2.0 * (per_rising - per_falling);
        vec cubes = up * (up * up - 3.0 * per_rising) + down * (down * down - 3.0 * per_falling);

        vec near = vec_max(vec_min(step, mode - 1.0), 1.0 - mode);
        vec cubic = step * (2.0 * z + near * (0.5 * (up + down)) -
                            (near * near - 0.25) * (1.0 / 6) * squares);
        vec doubt = vec_abs(step * (z * z * z));
        vec room = -2.0 * vec_log(u) - cubic;
        vec margin = mode - vec_abs(step);
        vec fourth = (step * step) * (step * step);
        vec_mask kept = vec_less((1.0 / 12) * mode * cubes * fourth,
                                 (room - doubt) * vec_max(margin, vec_set(0)));

        vec verdict = vec_select(kept, vec_set(HYPER_KEPT), vec_set(HYPER_OPEN));
        verdict = vec_select(vec_less(room + doubt, vec_set(0)), vec_set(HYPER_REFUSED), verdict);
        verdict =
            vec_select(vec_less(mode, vec_set(HYPER_BOUNDED_MODE)), vec_set(HYPER_OPEN), verdict);
        vec_mask outside = vec_or(vec_less(k, vec_set(0)), vec_less(a, k));
        vec_store(trials->verdict + i, vec_select(outside, vec_set(HYPER_REFUSED), verdict));
        vec_store(trials->k + i, k);
        vec_store(trials->mode + i, mode);
        vec_store(trials->height + i, u * u);
    }
}
