/* A routine for each job of gof.h. Each returns plain vectors for the R code to present. */
#include "binding.h"

/* In the order of GOF_FIELD_* and GOF_POWER_*. */
static const char *test_fields[] = {"statistic", "p.value", "stderr",      "conf.low",
                                    "conf.high", "hits",    "simulations", ""};
static const char *power_fields[] = {"n", "power", "stderr", "reached", ""};

SEXP libgof_build(void)
{
    const char *names[] = {"version", "stream_version", "kernels", ""};
    SEXP build = PROTECT(Rf_mkNamed(VECSXP, names));
    list_set(build, "version", Rf_mkString(gof_version()));
    list_set(build, "stream_version", Rf_ScalarInteger(gof_stream_version()));
    list_set(build, "kernels", Rf_ScalarInteger(gof_kernels_available()));
    UNPROTECT(1);
    return build;
}

static SEXP check_model(job *self)
{
    job_build_model(self);
    return R_NilValue;
}

static SEXP tabulate_model(job *self)
{
    int64_t bins = 0;
    int32_t unbounded = 0;
    job_build_model(self);
    job_check(self, gof_model_tabulate(self->model, 0, NULL, &bins, &unbounded, &self->error));

    const char *names[] = {"p", "unbounded", ""};
    SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
    double *p = REAL(list_set(out, "p", Rf_allocVector(REALSXP, (R_xlen_t)bins)));
    job_check(self, gof_model_tabulate(self->model, bins, p, &bins, &unbounded, &self->error));
    list_set(out, "unbounded", Rf_ScalarLogical(unbounded));
    UNPROTECT(1);
    return out;
}

static SEXP read_tests(const gof_result *result)
{
    int32_t statistics = gof_result_statistics(result);
    SEXP tests = PROTECT(Rf_mkNamed(VECSXP, test_fields));
    for (int32_t field = 0; field < Rf_length(tests); field++) {
        double *column = REAL(SET_VECTOR_ELT(tests, field, Rf_allocVector(REALSXP, statistics)));
        for (int32_t i = 0; i < statistics; i++) {
            column[i] = gof_result_get(result, i, field);
        }
    }
    UNPROTECT(1);
    return tests;
}

static SEXP read_parameters(const gof_result *result)
{
    const char *names[] = {"name", "fitted", "vector", "values", ""};
    SEXP parameters = PROTECT(Rf_allocVector(VECSXP, gof_result_parameters(result)));
    for (int32_t i = 0; i < Rf_length(parameters); i++) {
        SEXP one = SET_VECTOR_ELT(parameters, i, Rf_mkNamed(VECSXP, names));
        list_set(one, "name", Rf_mkString(gof_result_parameter_name(result, i)));
        list_set(one, "fitted", Rf_ScalarLogical(gof_result_parameter_is_fitted(result, i)));
        list_set(one, "vector", Rf_ScalarLogical(gof_result_parameter_is_vector(result, i)));
        list_set(one, "values",
                 vector_of_reals(gof_result_parameter_values(result, i),
                                 gof_result_parameter_size(result, i)));
    }
    UNPROTECT(1);
    return parameters;
}

static SEXP test(job *self)
{
    int64_t rows = list_integer(self->request, "rows");
    int64_t columns = list_integer(self->request, "columns");
    const int64_t *counts = list_integers(self->request, "values", rows * columns);
    job_build_model(self);
    job_build_options(self);
    job_check(self, gof_test(self->model, counts, rows, columns, self->options, &self->result,
                             &self->error));

    const gof_result *result = self->result;
    int64_t bins = gof_result_rows(result) * gof_result_columns(result);
    const char *names[] = {"tests",    "parameters", "n",         "conditional",
                           "observed", "expected",   "residuals", "contributions",
                           "order",    "impossible", ""};
    SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
    list_set(out, "tests", read_tests(result));
    list_set(out, "parameters", read_parameters(result));
    list_set(out, "n", Rf_ScalarReal((double)gof_result_n(result)));
    list_set(out, "conditional", Rf_ScalarLogical(gof_result_conditional(result)));
    list_set(out, "observed", vector_of_integers(gof_result_observed(result), bins));
    list_set(out, "expected", vector_of_reals(gof_result_expected(result), bins));
    list_set(out, "residuals", vector_of_reals(gof_result_residuals(result), bins));
    list_set(out, "contributions", vector_of_reals(gof_result_contributions(result), bins));
    list_set(out, "order", vector_of_integers(gof_result_order(result), bins));
    list_set(
        out, "impossible",
        vector_of_integers(gof_result_impossible(result), gof_result_impossible_count(result)));
    UNPROTECT(1);
    return out;
}

/* For each statistic, a list of fields, each with an entry for each table. */
static SEXP read_many_tests(const gof_many *many, int64_t statistics, int64_t tables)
{
    SEXP tests = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)statistics));
    for (int32_t i = 0; i < statistics; i++) {
        SEXP fields = SET_VECTOR_ELT(tests, i, Rf_mkNamed(VECSXP, test_fields));
        for (int32_t field = 0; field < Rf_length(fields); field++) {
            SET_VECTOR_ELT(fields, field, vector_of_reals(gof_many_get(many, i, field), tables));
        }
    }
    UNPROTECT(1);
    return tests;
}

static int64_t count_statistics(const job *self)
{
    return list_size(list_get(self->request, "options"), "kinds");
}

static SEXP test_many(job *self)
{
    int64_t tables = list_integer(self->request, "tables");
    int64_t rows = list_integer(self->request, "rows");
    int64_t columns = list_integer(self->request, "columns");
    const int64_t *counts = list_integers(self->request, "values", tables * rows * columns);
    job_build_model(self);
    job_build_options(self);
    job_check(self, gof_test_many(self->model, counts, tables, rows, columns, self->options,
                                  &self->many, &self->error));

    const gof_many *many = self->many;
    const char *names[] = {"tests", "n", "impossible", "seeds", "conditional", "errors", ""};
    SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
    list_set(out, "tests", read_many_tests(many, count_statistics(self), tables));
    list_set(out, "n", vector_of_reals(gof_many_n(many), tables));
    list_set(out, "impossible", vector_of_reals(gof_many_impossible_count(many), tables));
    list_set(out, "seeds", vector_of_integers(gof_many_seeds(many), tables));
    list_set(out, "conditional", Rf_ScalarLogical(gof_many_conditional(many)));
    SEXP errors = list_set(out, "errors", Rf_allocVector(STRSXP, (R_xlen_t)tables));
    const gof_status *statuses = gof_many_statuses(many);
    for (int64_t i = 0; i < tables; i++) {
        SET_STRING_ELT(errors, (R_xlen_t)i,
                       statuses[i] == GOF_OK ? NA_STRING : Rf_mkChar(gof_many_message(many, i)));
    }
    UNPROTECT(1);
    return out;
}

/* Each field runs through the points of one statistic, and then those of the next. */
static SEXP read_power(const job *self, int64_t points)
{
    int64_t size = count_statistics(self) * points;
    SEXP out = PROTECT(Rf_mkNamed(VECSXP, power_fields));
    for (int32_t field = 0; field < Rf_length(out); field++) {
        double *column = REAL(SET_VECTOR_ELT(out, field, Rf_allocVector(REALSXP, (R_xlen_t)size)));
        for (int64_t i = 0; i < size; i++) {
            column[i] = gof_power_result_get(self->power, i % points, (int32_t)(i / points), field);
        }
    }
    UNPROTECT(1);
    return out;
}

static SEXP power(job *self)
{
    SEXP request = self->request;
    int64_t rows = list_integer(request, "rows");
    int64_t columns = list_integer(request, "columns");
    int64_t points = list_size(request, "n");
    job_build_model(self);
    job_build_options(self);
    job_check(self,
              gof_power(self->model, list_reals(request, "values", rows * columns), rows, columns,
                        list_integers(request, "n", points), points, list_real(request, "alpha"),
                        self->options, &self->power, &self->error));
    return read_power(self, points);
}

static SEXP sample_size(job *self)
{
    SEXP request = self->request;
    int64_t rows = list_integer(request, "rows");
    int64_t columns = list_integer(request, "columns");
    job_build_model(self);
    job_build_options(self);
    job_check(self, gof_sample_size(self->model, list_reals(request, "values", rows * columns),
                                    rows, columns, list_real(request, "alpha"),
                                    list_real(request, "power"), list_integer(request, "max_n"),
                                    self->options, &self->power, &self->error));
    return read_power(self, 1);
}

static SEXP task(job *self)
{
    SEXP bytes = list_get(self->request, "task");
    job_build_model(self);
    job_build_options(self);
    job_check(self, gof_task_run(self->model, RAW(bytes), XLENGTH(bytes), self->options,
                                 &self->reply, &self->error));
    return vector_of_bytes(gof_reply_bytes(self->reply), gof_reply_size(self->reply));
}

SEXP libgof_check_model(SEXP request)
{
    return job_run(check_model, request);
}

SEXP libgof_tabulate(SEXP request)
{
    return job_run(tabulate_model, request);
}

SEXP libgof_test(SEXP request)
{
    return job_run(test, request);
}

SEXP libgof_test_many(SEXP request)
{
    return job_run(test_many, request);
}

SEXP libgof_power(SEXP request)
{
    return job_run(power, request);
}

SEXP libgof_sample_size(SEXP request)
{
    return job_run(sample_size, request);
}

SEXP libgof_task(SEXP request)
{
    return job_run(task, request);
}
