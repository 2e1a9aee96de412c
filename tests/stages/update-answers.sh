# Rewrites tests/c/known_answers.txt. Runs only when named.

configure answers -Dtests=true
build answers tests/c/test_known_answers
check "the known answers are rewritten" "$WORK/answers/tests/c/test_known_answers" --write
