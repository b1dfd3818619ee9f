# No rule names a job, so these work under any scrape configuration. Each job is taken to be one deployment.
# Tests: promtool test rules alerts.test.yml
groups:
  - name: bila-availability
    rules:
      - alert: BilaAbsent
        expr: absent(bila_info)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No instance is being scraped.
          description: Check that the service runs, and that Prometheus still finds it.

      - alert: BilaInstanceDown
        expr: up == 0 and on (job, instance) last_over_time(bila_info[1d])
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'
          description: The last line of its log says why it stopped.

      - alert: BilaRestarting
        expr: changes(bila_process_start_time_seconds[30m]) > 2
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} restarted {{ $value }} times in 30 minutes.'
          description: Read the log of the run before. If it ends with no error, raise the memory limit.

      - alert: BilaNotReady
        expr: bila_ready == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} has not been ready for 15 minutes.'
          description: It cannot reach the brokers, or its state takes this long to restore. Its log says which.

      - alert: BilaServerErrors
        expr: |
          sum by (job) (rate(bila_http_requests_total{route=~"/v1/.*", status=~"5..|429"}[5m]))
            / sum by (job) (rate(bila_http_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value | humanizePercentage }} of API requests fail or are turned away.'
          description: A 429 means that votes come faster than they are committed. For a 5xx, read the log.

  - name: bila-stream
    rules:
      # An idle partition still fetches every 10 seconds. The time of the scrape keeps its interval out of the figure.
      - alert: BilaNotFetching
        expr: timestamp(bila_last_fetch_timestamp_seconds) - bila_last_fetch_timestamp_seconds > 30
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'Partition {{ $labels.partition }} has fetched nothing for {{ $value | humanizeDuration }}.'
          description: Its broker is out of reach, or a record holds it up. The log of the instance says which.

      - alert: BilaStalled
        expr: bila_consumer_lag > 0 and changes(bila_last_commit_timestamp_seconds[5m]) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Partition {{ $labels.partition }} commits nothing while {{ $value }} messages wait.'
          description: Votes are safe until the input topic expires them. Check the brokers and the schema registry.

      - alert: BilaFallingBehind
        expr: |
          sum by (job, partition) (bila_consumer_lag) > 1000
            and sum by (job, partition) (deriv(bila_consumer_lag[10m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'Partition {{ $labels.partition }} is {{ $value }} messages behind, and losing ground.'
          description: Add instances, up to one a partition. Past that, send larger chunks or split the project.

      - alert: BilaSlowLabels
        expr: histogram_quantile(0.95, sum by (job, le) (rate(bila_vote_to_label_seconds_bucket[5m]))) > 10
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: One chunk in twenty waits over 10 seconds for its labels.
          description: Compare consumer lag, commit time and step time. This is expected while a backlog is read.

      - alert: BilaCommitsFailing
        expr: increase(bila_commit_failures_total[5m]) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: 'Commits keep failing on {{ $labels.instance }}.'
          description: Nothing from a failed commit counts. Check for a full disk, or for too few replicas in sync.

      - alert: BilaRestoringOften
        expr: sum by (job) (increase(bila_restore_seconds_count[10m])) > 0
        for: 45m
        labels: { severity: warning }
        annotations:
          summary: Partitions have kept moving for 45 minutes.
          description: Instances are losing their group membership. Give them more CPU, or raise the session timeout.

  - name: bila-data
    rules:
      - alert: BilaAllInputRejected
        expr: |
          sum by (job) (increase(bila_rejected_total[5m])) > 0
          unless sum by (job) (increase(bila_votes_total[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: Input keeps coming, and no vote of it counts.
          description: A producer has probably changed its format. The log and the rejected topic give the reason.

      # One such message may hold any number of votes, so no share of the votes can be worked out.
      - alert: BilaUndecodableInput
        expr: sum by (job) (increase(bila_rejected_total{reason="undecodable"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Some messages could not be decoded.
          description: None of their votes counted. The rejected topic, or the HTTP answer, gives each reason.

      - alert: BilaVotesRejected
        expr: |
          sum by (job, reason) (rate(bila_rejected_total{reason!="undecodable"}[10m]))
            > on (job) group_left () 0.01 * sum by (job) (rate(bila_votes_total[10m]))
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'Over one item for every 100 votes is rejected as {{ $labels.reason }}.'
          description: The rejected topic, or the HTTP answer, says what is wrong with each.

      # NaN is the one value that differs from itself.
      - alert: BilaLossNotFinite
        expr: bila_loss != bila_loss or abs(bila_loss) == +Inf
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Training has diverged on {{ $labels.instance }}.'
          description: Do not trust its new labels. Keep the input, since replaying it reproduces the fault.

      # A new project may raise an alert before its first scrape, which increase() alone would miss.
      - alert: BilaCrowdAlert
        expr: |
          sum by (job, project, kind) (
            increase(bila_alerts_total[1h]) > 0 or (bila_alerts_total > 0 unless bila_alerts_total offset 1h)
          )
        labels: { severity: info }
        annotations:
          summary: 'Project {{ $labels.project }} had "{{ $labels.kind }}" alerts in the last hour.'
          description: They are for whoever runs the labelling. Its dashboard and the alerts topic have the evidence.
