#!/bin/sh
# Builds, and then runs the lint and the type check beside the tests, which leave the processor idle at times.
npm run build || exit

report=$(mktemp)
trap 'rm -f "$report"' EXIT
(npm run lint && npm run types) > "$report" 2>&1 &
checks=$!

vitest run "$@"
status=$?

wait "$checks" || status=1
cat "$report"
exit "$status"
