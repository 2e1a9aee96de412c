/* Template (see vector.h): steps along a line. Division is most of their cost, so it is done for
 * several at once, while the products and sums keep their order. */

/* f(k + direction) / f(k), for a step away from the mode. */
VEC_INLINE vec VEC(line_ratio)(const gof_line *line, vec k, double direction)
{
    const vec lower = direction > 0 ? k : k - 1.0;
    const vec above = (line->a - lower) * (line->b - line->slope * lower);
    const vec below = (lower + 1.0) * (line->d + line->slope * lower);
    return direction > 0 ? above / below : below / above;
}

/* Takes `steps` more of the walk, and returns the sum of their terms. The ratios only fall, so
 * after a term t with ratio r the rest is under t r / (1 - r): once that is negligible, it ends. */
VEC_KERNEL double VEC(line_stretch)(const gof_line *line, line_walker *walker, int64_t steps,
                                    double negligible)
{
    static const double ahead[GOF_VECTOR_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    const double direction = walker->direction;
    vec k = walker->k + direction * vec_load(ahead);
    double term = walker->term;
    double sum = 0;
    for (int64_t done = 0; done < steps; done += VEC_WIDTH) {
        double ratios[VEC_WIDTH];
        double limits[VEC_WIDTH];
        const vec ratio = VEC(line_ratio)(line, k, direction);
        vec_store(ratios, ratio);
        vec_store(limits, negligible * (1.0 - ratio));
        k += direction * VEC_WIDTH;
        for (int32_t i = 0; i < VEC_WIDTH && done + i < steps; i++) {
            term *= ratios[i];
            sum += term;
            if (term <= limits[i]) {
                walker->left = 0;
                return sum;
            }
        }
    }
    walker->k += direction * (double)steps;
    walker->term = term;
    walker->left -= steps;
    return sum;
}
