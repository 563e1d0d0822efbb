#!/usr/bin/env bash
# Runs "go test" with the given arguments and prints a line for each test, all
# the output of those that fail or are skipped, and a count.
set -euo pipefail

# -v ties each line to its test with "=== RUN|CONT|NAME", and reports subtests
# under their parent's result.
go test -v "$@" 2>&1 | awk '
	/^=== (RUN|CONT|NAME|PAUSE) / { split($3, path, "/"); test = path[1]; subtest = $3; next }
	/^ +--- PASS: /               { subtests++; next }
	/^ +--- SKIP: /               { skipped++; printf "%s\n%s\n", $0, lastLine[$3]; fflush(); next }
	/^--- PASS: /                 { passed++; delete output[$3]; test = ""; print; fflush(); next }
	/^--- (FAIL|SKIP): / {
		if ($2 == "FAIL:") failed++; else skipped++
		printf "%s\n%s", $0, output[$3]; delete output[$3]; test = ""; fflush(); next
	}
	/^(ok|FAIL)[ \t]/ {
		# What is left belongs to tests that a panic or a timeout cut short.
		for (name in output) { printf "--- UNFINISHED: %s\n%s", name, output[name]; delete output[name] }
		test = ""; print; fflush(); next
	}
	/^PASS$|\[no test files\]$/   { next }
	test != ""                    { output[test] = output[test] $0 "\n"; lastLine[subtest] = $0; next }
	                              { print; fflush() }
	END { printf "%d tests passed, with %d subtests; %d failed; %d skipped\n", passed, subtests, failed, skipped }
'
