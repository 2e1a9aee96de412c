/* Template (see vector.h): the derivatives of the log-likelihood in Katz's class, in the log of
 * the scale and in the bend. gof_katz_walk and gof_katz_divide are the plain twins.
 *
 * The derivatives of log w(k) are d and G(k), where G rises by d / (base + bend d) at each step.
 * The only second derivative is -H(k), where H rises by the square of that. */

typedef struct VEC(lanes_member) {
    vec scale, base, bend;
} VEC(lanes_member);

typedef struct VEC(lanes_tally) {
    vec n, sum; /* the sum is of d, with a pooled draw counted as `high` */
    vec pooled, zeros;
    vec most;    /* the largest d */
    int64_t low; /* the least d that the fit covers */
} VEC(lanes_tally);

VEC_INLINE vec VEC(lanes_count)(const gof_lanes *lanes, int64_t lane, int64_t d)
{
    bool inside = d >= lanes->first && d <= lanes->final;
    return inside ? vec_load(lanes->counts + (d - lanes->first) * lanes->count + lane) : vec_set(0);
}

/* The ratio of the weight one step on from `d` to that of d. Nothing passes a binomial's trials. */
VEC_INLINE vec VEC(lanes_ratio)(const VEC(lanes_member) * member, double anchor, double d,
                                int64_t direction)
{
    if (direction > 0) {
        return vec_max(member->base + member->bend * d, vec_set(0)) * member->scale *
               (1 / (anchor + d + 1));
    }
    return (anchor + d) / ((member->base + member->bend * (d - 1)) * member->scale);
}

/* Whether the terms past one of size `term` may add up to more than `negligible`. The ratios
 * approach scale x bend from one side on the way up, and fall on the way down. */
VEC_INLINE vec_mask VEC(lanes_matter)(const VEC(lanes_member) * member, vec term, vec ratio,
                                      vec negligible, int64_t direction)
{
    vec decay = direction > 0 ? vec_max(ratio, member->scale * member->bend) : ratio;
    return vec_less(negligible * vec_max(1.0 - decay, vec_set(0)), term);
}

/* Sums over a range of w, w d, w d^2, w G, w d G, w G^2 and w H. */
typedef struct VEC(lanes_sums) {
    vec w, d, dd, g, dg, gg, h;
} VEC(lanes_sums);

typedef struct VEC(lanes_walk) {
    vec w, g, h;
    vec data_g, data_h; /* the sums of G and H over the draws */
} VEC(lanes_walk);

/* Adds the values after `from`, through `to`. A lane's weight becomes 0 once the rest is
 * negligible, so its sums do not depend on how long its neighbours go on. With `bent`, it
 * sums G and H too, over the draws as far as `edge`. */
VEC_INLINE void VEC(lanes_advance)(gof_lanes *lanes, int64_t lane, const VEC(lanes_member) * member,
                                   bool bent, int64_t direction, int64_t from, int64_t to,
                                   int64_t edge, VEC(lanes_walk) * walk, VEC(lanes_sums) * sums)
{
    const double anchor = lanes->plan->anchor;
    double x = (double)from;
    for (int64_t d = from; (to - d) * direction > 0 && gof_walker_step(&lanes->walker, 0);) {
        vec ratio = vec_set(0);
        vec term = ratio;
        for (int64_t stop = lanes_stride_end(d, to, direction); d != stop;) {
            ratio = VEC(lanes_ratio)(member, anchor, x, direction);
            double j = direction > 0 ? x : x - 1;
            d += direction;
            x += (double)direction;
            walk->w = walk->w * ratio;
            term = walk->w * (x * x);
            sums->w += walk->w;
            sums->d += walk->w * x;
            sums->dd += term;
            if (bent) {
                vec factor = member->base + member->bend * j;
                vec step = vec_select(vec_less(vec_set(0x1p-44), factor), j / factor, vec_set(0));
                walk->g += direction > 0 ? step : -step;
                walk->h += direction > 0 ? step * step : -step * step;
                vec wg = walk->w * walk->g;
                sums->g += wg;
                sums->dg += wg * x;
                sums->gg += wg * walk->g;
                sums->h += walk->w * walk->h;
                if ((edge - d) * direction >= 0) {
                    vec count = VEC(lanes_count)(lanes, lane, d);
                    walk->data_g += count * walk->g;
                    walk->data_h += count * walk->h;
                }
            }
        }
        vec_mask live = VEC(lanes_matter)(member, term, ratio, sums->dd * 0x1p-58, direction);
        if (vec_flags(live) != VEC_ALL) {
            walk->w = vec_select(live, walk->w, vec_set(0));
            if (vec_flags(live) == 0 && (!bent || (edge - d) * direction <= 0)) {
                return;
            }
        }
    }
}

/* Divides sums by the first, and centres the second moments. */
VEC_INLINE VEC(lanes_sums) VEC(lanes_moments)(const VEC(lanes_sums) * sums)
{
    vec inverse = 1.0 / vec_max(sums->w, vec_set(1e-280));
    vec d = sums->d * inverse;
    vec g = sums->g * inverse;
    VEC(lanes_sums)
    moments = {sums->w,
               d,
               sums->dd * inverse - d * d,
               g,
               sums->dg * inverse - d * g,
               sums->gg * inverse - g * g,
               sums->h * inverse};
    return moments;
}

/* A symmetric matrix, in the log of the scale and in the bend. */
typedef struct VEC(lanes_matrix) {
    vec dd, dg, gg;
} VEC(lanes_matrix);

typedef struct VEC(lanes_slopes) {
    vec d, g;                             /* of the log-likelihood */
    VEC(lanes_matrix) expected, observed; /* information */
    vec mass, tail, lowest;               /* the weights of all, of the pooled tail and of `low` */
    vec mean;                             /* of d */
    vec_mask valid;
} VEC(lanes_slopes);

VEC_INLINE VEC(lanes_slopes)
    VEC(lanes_derive)(gof_lanes *lanes, int64_t lane, const VEC(lanes_member) * member,
                      const VEC(lanes_tally) * tally, bool bent, vec_mask wanted)
{
    const gof_lanes_plan *plan = lanes->plan;
    const vec zero = vec_set(0);
    const vec start = vec_select(wanted, vec_set(1), zero);
    const int64_t longest = (int64_t)plan->longest;
    const int64_t top = GOF_MIN(lanes_offset(plan, plan->top), longest);
    VEC(lanes_sums) head = {start, zero, zero, zero, zero, zero, zero};
    VEC(lanes_sums) tail = {zero, zero, zero, zero, zero, zero, zero};
    VEC(lanes_walk) down = {start, zero, zero, zero, zero};
    VEC(lanes_advance)(lanes, lane, member, bent, -1, 0, tally->low, lanes->first, &down, &head);
    VEC(lanes_walk) up = {start, zero, zero, down.data_g, down.data_h};
    VEC(lanes_advance)
    (lanes, lane, member, bent, 1, 0, top, GOF_MIN(lanes->final, top), &up, &head);
    int64_t end = top;
    if (plan->span.pooled) {
        end = GOF_MIN(lanes_offset(plan, plan->last), longest);
        VEC(lanes_advance)(lanes, lane, member, bent, 1, top, end, top, &up, &tail);
    }
    VEC(lanes_slopes) at;
    at.mass = head.w + tail.w;
    at.tail = tail.w;
    at.lowest = down.w;
    at.valid = vec_and(vec_less(at.mass, vec_set(1e100)),
                       vec_or(vec_equal(tally->pooled, zero), vec_less(zero, tail.w)));
    if (end == longest) {
        at.valid = vec_and(at.valid, vec_equal(up.w, zero));
    }
    head = VEC(lanes_moments)(&head);
    vec inside = tally->n - tally->pooled;
    at.mean = head.d;
    at.d = tally->sum - inside * head.d;
    at.g = up.data_g - inside * head.g;
    vec weight = tally->n;
    vec surplus = zero; /* the pooled count less its expectation */
    if (plan->span.pooled) {
        vec inverse = 1.0 / at.mass;
        vec share = tail.w * inverse;
        weight = tally->n * (head.w * inverse);
        surplus = tally->pooled * (head.w * inverse) - inside * share;
        tail = VEC(lanes_moments)(&tail);
        vec d = tail.d - head.d;
        vec g = tail.g - head.g;
        at.mean += share * d;
        at.d = (tally->sum - tally->pooled * (plan->span.high - plan->anchor)) - inside * head.d +
               surplus * d;
        at.g += surplus * g;
        head.dd += share * d * d;
        head.dg += share * d * g;
        head.gg += share * g * g;
    }
    at.expected.dd = weight * head.dd;
    at.expected.dg = weight * head.dg;
    at.expected.gg = weight * head.gg;
    at.observed.dd = at.expected.dd - surplus * tail.dd;
    at.observed.dg = at.expected.dg - surplus * tail.dg;
    at.observed.gg = at.expected.gg - surplus * (tail.gg - tail.h) + (up.data_h - weight * head.h);
    return at;
}
