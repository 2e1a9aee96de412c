# Rewrites tests/c/known_answers.txt. Runs only when named.

use_c
check "the known answers are rewritten" "$WORK/c/tests/c/test_known_answers" --write
