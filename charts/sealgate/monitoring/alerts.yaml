# The chart puts the release's namespace in place of $namespace. The jobs are the Services' names.
groups:
- name: sealgate
  rules:
  - alert: SealgateDown
    expr: absent(up{namespace="$namespace", job="sealgate"} == 1)
    for: 2m
    labels: {severity: critical}
    annotations:
      summary: No Sealgate server answers.
      description: Protected apps are probably refusing every request. Look at the pods of sealgate-server.
  - alert: SealgateWaitingForDatabase
    expr: up{namespace="$namespace", job="sealgate"} == 1 unless on (pod) sealgate_revocation_feed_lag_seconds{namespace="$namespace"}
    for: 2m
    labels: {severity: critical}
    annotations:
      summary: A server has not reached the database since it started.
      description: "{{ $labels.pod }} answers no checks until it has read the revocations. Look at its log and the database."
  - alert: SealgateRevocationsStale
    expr: sealgate_revocation_feed_lag_seconds{namespace="$namespace"} > 30
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: A server cannot read revocations.
      description: "{{ $labels.pod }} misses sign-outs, and stops refreshing cookies after 3 minutes. Look at the database."
  - alert: SealgateDatabaseErrors
    expr: rate(sealgate_store_errors_total{namespace="$namespace"}[2m]) > 0
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: Database operations keep failing.
      description: Sign-ins may be failing at {{ $labels.pod }}. Its log has the error.
  - alert: SealgateOperatorDown
    expr: absent(sealgate_operator_leader{namespace="$namespace"} == 1)
    for: 10m
    labels: {severity: warning}
    annotations:
      summary: No Sealgate operator leads.
      description: Edits take no effect and no keys are published. Look at the pods of sealgate-operator.
  - alert: SealgateKeysRunningOut
    expr: min by (namespace, keystore) (sealgate_key_runway_seconds{namespace="$namespace"}) < 600
    for: 2m
    labels: {severity: warning}
    annotations:
      summary: A server has under 10 minutes of published keys.
      description: The KeyStore {{ $labels.keystore }} will stop rotating. Look at the operator and the API server.
  - alert: SealgateConfigurationUnreadable
    expr: max by (namespace) (sealgate_config_problems{namespace="$namespace"}) > 0
    for: 10m
    labels: {severity: warning}
    annotations:
      summary: A server cannot read part of its configuration.
      description: Its log names the Secret. See that the server and the operator are the same version.
  - alert: SealgateChecksSlow
    expr: histogram_quantile(0.99, sum by (namespace, le) (rate(sealgate_check_duration_seconds_bucket{namespace="$namespace"}[5m]))) > 0.01
    for: 15m
    labels: {severity: warning}
    annotations:
      summary: More than 1% of checks take over 10 ms.
      description: Every request to a protected app waits for one. Look for a CPU limit, or add replicas.
  - alert: SealgateSignInsTurnedAway
    expr: sum by (namespace) (rate(sealgate_sign_ins_total{namespace="$namespace", result="busy"}[2m])) > 0
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: More passwords arrive than the servers can check.
      description: Users get 503 at the form. Look for a flood in the log, or add replicas.
  - alert: SealgateHandOffsFailing
    expr: >-
      sum by (namespace) (rate(sealgate_handoffs_total{namespace="$namespace", result="refused"}[10m]))
      > sum by (namespace) (rate(sealgate_handoffs_total{namespace="$namespace", result="succeeded"}[10m])) + 0.02
    for: 15m
    labels: {severity: warning}
    annotations:
      summary: Most tickets are refused.
      description: Users may be unable to reach apps after they sign in. See that the servers share one database and that their clocks agree.
