/* The C side of tests/cross. For each case and each seed that is given, prints a
 * line with the name, the seed and the answer's values in hexadecimal. */
#include <stdio.h>
#include <stdlib.h>

#include "cases.h"

int main(int count, char **seeds)
{
    for (const test_case *c = cases_all(); c->name != NULL; c++) {
        for (int i = 1; i < count; i++) {
            case_answer answer;
            gof_error error;
            if (case_run(c, strtoll(seeds[i], NULL, 10), 1, gof_kernels_available(), &answer,
                         &error) != GOF_OK) {
                fprintf(stderr, "%s: %s\n", c->name, error.message);
                continue;
            }
            printf("%s %s", c->name, seeds[i]);
            for (int j = 0; j < answer.size; j++) {
                printf(" %a", answer.values[j]);
            }
            printf("\n");
        }
    }
    return 0;
}
