/* Each multinomial sampler against exact probabilities, with and without its tables. */
#include "random/sampler.h"

#include "binomial_law.h"

#define LANES 16
#define MOST_CELLS 200001
#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef gof_status method(const double *p, int64_t cells, double n, gof_sampler **out,
                          gof_context *context);

static method *const METHODS[] = {gof_sampler_multinomial, gof_sampler_chain,
                                  gof_sampler_poissonized, gof_sampler_draws};

static gof_rng rng;
static double weights[MOST_CELLS];

typedef struct bench {
    gof_context context;
    gof_sampler *sampler;
    gof_batch batch;
    void *scratch;
    bool tabled;
} bench;

static gof_status bench_start(bench *b, method *make, int64_t cells, double n, bool tabled)
{
    *b = (bench){.batch = {.lanes = LANES, .cells = cells}, .tabled = tabled};
    b->context.kernels = b->batch.kernels = gof_kernels_available();
    GOF_TRY(make(weights, cells, n, &b->sampler, &b->context));
    if (tabled && b->sampler->tabulate != NULL) {
        GOF_TRY(b->sampler->tabulate(b->sampler, &b->context));
    }
    GOF_NEW(&b->context, b->batch.counts, cells * LANES);
    b->scratch = gof_context_allocate(&b->context, b->sampler->scratch_per_lane, LANES);
    gof_rng_seed(&rng, cells, (int64_t)n, b->context.kernels);
    return GOF_OK;
}

static void bench_draw(bench *b)
{
    b->sampler->draw(b->sampler, b->tabled, &rng, b->scratch, &b->batch);
}

/* The sum of one lane's cells from `first` on, `step` apart. */
static double bench_sum(const bench *b, int lane, int64_t first, int64_t step)
{
    double sum = 0;
    for (int64_t j = first; j < b->batch.cells; j += step) {
        sum += gof_batch_row(&b->batch, j)[lane];
    }
    return sum;
}

/* Every table of n draws in the first five cells, numbered in base n + 1. */
static void check_whole_tables(method *make, int n, bool tabled)
{
    enum { CELLS = 5, ROUNDS = 10000 };
    static double seen[32768];
    memset(seen, 0, sizeof seen);
    bench b;
    CHECK_EQUAL(bench_start(&b, make, CELLS, n, tabled), GOF_OK);
    for (int round = 0; round < ROUNDS; round++) {
        bench_draw(&b);
        for (int lane = 0; lane < LANES; lane++) {
            int number = 0;
            for (int j = CELLS - 1; j >= 0; j--) {
                number = number * (n + 1) + (int)gof_batch_row(&b.batch, j)[lane];
            }
            seen[number]++;
        }
    }
    tally sums = {0};
    double impossible = 0;
    for (int number = 0; number < (int)pow(n + 1, CELLS); number++) {
        double chance = tgamma(n + 1);
        int left = n;
        for (int j = 0, rest = number; j < CELLS; j++, rest /= n + 1) {
            int k = rest % (n + 1);
            chance *= pow(weights[j], k) / tgamma(k + 1);
            left -= k;
        }
        if (left == 0 && chance > 1e-200) {
            tally_add(&sums, seen[number], chance * ROUNDS * LANES, 20);
        } else {
            impossible += seen[number];
        }
    }
    CHECK_THAT(impossible == 0 && tally_fits(&sums), "tables of %d draws do not fit", n);
    gof_context_release(&b.context);
}

static void test_whole_tables(void)
{
    static const double shapes[][5] = {
        {0.2, 0.2, 0.2, 0.2, 0.2}, {0.02, 0.6, 0, 0.35, 0.03}, {0, 0.1, 1e-300, 0.9, 0}};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        memcpy(weights, shapes[s], sizeof shapes[s]);
        for (size_t m = 1; m < COUNT(METHODS); m++) {
            check_whole_tables(METHODS[m], 1, true);
            check_whole_tables(METHODS[m], 7, true);
        }
        check_whole_tables(gof_sampler_chain, 7, false);
    }
}

/* Any sum of cells is binomial: the first cell, the second, the last, every other, and all. */
static void check_margins(method *make, int64_t cells, double n, bool tabled, int rounds)
{
    static binomial_law laws[5];
    const int64_t sums[][2] = {{0, cells}, {1, cells}, {cells - 1, 1}, {1, 2}, {0, 1}};
    long double masses[5] = {0};
    for (int i = 4; i >= 0; i--) {
        for (int64_t j = sums[i][0]; j < cells; j += sums[i][1]) {
            masses[i] += weights[j];
        }
        law_start(&laws[i], n, (double)(masses[i] / masses[4]));
    }
    bench b;
    CHECK_EQUAL(bench_start(&b, make, cells, n, tabled), GOF_OK);
    for (int round = 0; round < rounds; round++) {
        bench_draw(&b);
        for (int i = 0; i < 5 * LANES; i++) {
            law_add(&laws[i / LANES],
                    bench_sum(&b, i % LANES, sums[i / LANES][0], sums[i / LANES][1]));
        }
    }
    for (int i = 0; i < 5; i++) {
        /* A short run can only show that its counts are possible. */
        CHECK_THAT(rounds < 200 ? laws[i].outside == 0 : law_fits(&laws[i]),
                   "sum %d of %lld cells does not fit at n = %.0f", i, (long long)cells, n);
    }
    gof_context_release(&b.context);
}

static void set_zipf(int64_t cells)
{
    for (int64_t j = 0; j < cells; j++) {
        weights[j] = 1 / (double)(j + 1);
    }
}

/* These sizes cross from one digit of tables to several, and then to none. */
static void test_the_chain_at_every_size(void)
{
    set_zipf(5);
    for (int power = 1; power <= 12; power += power < 7 ? 1 : 5) {
        check_margins(gof_sampler_chain, 5, pow(10, power), true, 4000);
    }
}

/* And these cross the boundaries between the methods. */
static void test_the_chosen_method_at_every_size(void)
{
    set_zipf(300);
    for (int power = 0; power <= 11; power++) {
        check_margins(gof_sampler_multinomial, 300, pow(4, power), power % 2, 250);
    }
    check_margins(gof_sampler_poissonized, 300, 500, true, 2000);
    check_margins(gof_sampler_poissonized, 8, 20000, true, 2000);
}

/* So many changes of mean are rounded to a grid. Odd and even cells lose unlike shares. */
static void test_means_on_a_grid(void)
{
    const int64_t cells = 8400;
    const double n = 336000;
    for (int64_t j = 0; j < cells; j++) {
        weights[j] = j % 2 == 0 ? 1 : 1.007;
    }
    CHECK(gof_poissonized_survey(weights, cells, n).gridded);
    check_margins(gof_sampler_poissonized, cells, n, true, 200);
}

static void test_tiny_probabilities_at_a_vast_n(void)
{
    static const double shape[] = {1e-12, 0, 1, 3e-11, 2e-13};
    memcpy(weights, shape, sizeof shape);
    check_margins(gof_sampler_multinomial, 5, 1e12, false, 4000);
    check_margins(gof_sampler_multinomial, 5, 1e12, true, 4000);
}

static void test_a_mean_past_32_bits_among_many_cells(void)
{
    for (int64_t j = 0; j < MOST_CELLS; j++) {
        weights[j] = j == 0 ? MOST_CELLS : 1;
    }
    check_margins(gof_sampler_multinomial, MOST_CELLS, 1e10, true, 1);
}

int main(void)
{
    RUN(test_whole_tables);
    RUN(test_the_chain_at_every_size);
    RUN(test_the_chosen_method_at_every_size);
    RUN(test_means_on_a_grid);
    RUN(test_tiny_probabilities_at_a_vast_n);
    RUN(test_a_mean_past_32_bits_among_many_cells);
    return check_finish();
}
