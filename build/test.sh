#!/usr/bin/env bash
# Installs missing tools, builds, lints and runs every test. Arguments go to `dotnet test`, such as --filter.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
export MSBUILDDISABLENODEREUSE=1

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"

# The sum of one counter over the reports of all test projects.
count() {
  find "$results" -maxdepth 1 -name '*.trx' -exec grep -ho '<Counters [^>]*' {} + |
    sed -n "s/.* $1=\"\([0-9]*\)\".*/\1/p" | awk '{ sum += $1 } END { print sum + 0 }'
}

# A step that fails counts as one failure, so that the last line never reads well after a bad run.
failed_steps=0
step() {
  echo "== $*"
  "$@" && return
  echo "Failed: $*" >&2
  failed_steps=$((failed_steps + 1))
  return 1
}

build/install-tools.sh || echo "Some tools are missing. Their tests are skipped or, on Linux with CI=true, fail." >&2

tests_status=0
if step dotnet build Containerize.sln -c Release -nodeReuse:false -tl:off -v:quiet && step build/pack.sh; then
  step build/lint.sh
  echo "== dotnet test"
  CONTAINERIZE_TEST_FEED=$PWD/artifacts/packages dotnet test Containerize.sln -c Release --no-build -tl:off \
    --logger trx --logger 'console;verbosity=normal' --results-directory "$results" "$@" || tests_status=$?
fi

passed=$(count passed)
failed=$(count failed)
skipped=$(($(count total) - passed - failed))
failed=$((failed + failed_steps))
# A test host that crashes reports no failed test, and neither does a run that found none.
if [[ $failed -eq 0 && ($tests_status -ne 0 || $passed -eq 0) ]]; then
  failed=1
fi

summary="$passed passed, $failed failed"
[[ $skipped -eq 0 ]] || summary+=", $skipped skipped"
echo "$summary"
[[ $failed -eq 0 ]]
