/* Template (see vector.h): the vector steps of hypergeometric.c, which has the notation. */

/* Reflects the urns so that a <= b <= n / 2, and rounds each mean to a `start`.
 * Returns whether any lane is past inversion's range. */
VEC_KERNEL bool VEC(hyper_fold)(const gof_urns *urns, bool tabled, hyper_laws *laws)
{
    unsigned wide = 0;
    for (int32_t i = 0; i < urns->lanes; i += VEC_WIDTH) {
        vec n = vec_load(urns->total + i);
        vec marked = vec_load(urns->marked + i);
        vec drawn = vec_load(urns->drawn + i);
        marked = vec_min(marked, n - marked);
        drawn = vec_min(drawn, n - drawn);
        /* Below 2 balls a is 0, and so is the variate, whatever n is taken to be. */
        n = vec_max(n, vec_set(2));
        vec_store(laws->a + i, vec_min(marked, drawn));
        vec_store(laws->b + i, vec_max(marked, drawn));
        vec_store(laws->n + i, n);
        vec mean = marked * drawn / n;
        vec_store(laws->start + i, tabled ? vec_floor(mean + 0.5) : vec_set(0));
        wide |= vec_flags(tabled ? vec_less(HYPER_INVERTED_VARIANCE * (n * n),
                                            mean * ((n - marked) * (n - drawn)))
                                 : vec_less(vec_set(HYPER_INVERTED_MEAN), mean));
    }
    return wide != 0;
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

/* f(0) = (n - a)! (n - b)! / (n! d!), without a table. The factorials' terms k log k
 * come to d log(1 + ab / dn) + b log(1 - a / n) + a log(1 - b / n), each near the
 * mean in size. */
VEC_KERNEL void VEC(hyper_at_zero)(const hyper_laws *laws, int32_t lanes, double *zero)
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

/* Inversion: takes f(start), f(start + 1), f(start - 1), f(start + 2), ... from a
 * uniform until it is used up. `out` holds f(start) on entry. Returns false if
 * rounding left some uniform over.
 *
 * Let A, B, C, D be the cells at the start. Over the common denominator
 * (A + j)(B + j)(C + j)(D + j), step j multiplies the upper term by
 * (B (B + 1) - t)(C (C + 1) - t) with t = j (j - 1), and the lower term by the same
 * in A and D. In place of dividing both, it multiplies the uniform. */
VEC_KERNEL bool VEC(hyper_invert)(const hyper_laws *laws, int32_t lanes, const uint32_t *words,
                                  double *out)
{
    unsigned left_over = 0;
    for (int32_t i = 0; i < lanes; i += VEC_WIDTH) {
        vec a = vec_load(laws->a + i);
        vec cell_a = vec_load(laws->start + i);
        vec cell_b = a - cell_a;
        vec cell_c = vec_load(laws->b + i) - cell_a;
        vec cell_d = vec_load(laws->n + i) - a - cell_c;
        /* The denominator is two quadratics in j, advanced by their differences. */
        vec rising = (cell_a + 1.0) * (cell_d + 1.0);
        vec falling = (cell_b + 1.0) * (cell_c + 1.0);
        vec unit = 1.0 / (rising * falling); /* scales every factor, against overflow */
        vec rising_step = cell_a + cell_d + 3.0;
        vec falling_step = (cell_b + cell_c + 3.0) * unit;
        falling = falling * unit;
        vec pronic_a = cell_a * (cell_a + 1.0);
        vec pronic_b = cell_b * (cell_b + 1.0);
        vec pronic_c = cell_c * (cell_c + 1.0) * unit;
        vec pronic_d = cell_d * (cell_d + 1.0) * unit;

        vec upper = vec_load(out + i);
        vec lower = upper;
        vec u = vec_uniform(words + i, words + lanes + i) - upper;
        vec step = vec_set(0);
        vec j = vec_set(1);
        vec t = vec_set(0);
        vec_mask going = vec_less(vec_set(0), u);
        for (int32_t left = HYPER_MAX_STEPS; vec_flags(going) != 0 && left > 0; left--) {
            vec scaled = t * unit;
            upper = upper * ((pronic_b - t) * (pronic_c - scaled));
            lower = lower * ((pronic_a - t) * (pronic_d - scaled));
            u = u * (rising * falling) - upper;
            step = vec_select(vec_less(vec_set(0), u), -j, vec_select(going, j, step));
            u = u - lower;
            going = vec_less(vec_set(0), u);
            rising += rising_step;
            falling += falling_step;
            rising_step += 2.0;
            falling_step += unit + unit;
            t += j + j;
            j += 1.0;
        }
        vec k = cell_a + step;
        left_over |= vec_flags(vec_or(going, vec_or(vec_less(k, vec_set(0)), vec_less(a, k))));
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
        vec u = vec_uniform(own, own + row);
        vec v = vec_uniform(own + 2 * row, own + 3 * row) - 0.5;

        vec share = a * b / (n * n * (n - 1.0));
        vec mean = share * (n * (n - 1.0));
        vec variance = share * ((n - a) * (n - b));
        vec mode = vec_min(vec_floor((a + 1.0) * (b + 1.0) / (n + 2.0)), a);
        vec width = HYPER_HAT_SLOPE * vec_sqrt(variance + 0.5) + HYPER_HAT_INTERCEPT;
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
