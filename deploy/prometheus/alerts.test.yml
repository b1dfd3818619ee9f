# Each test has a case that must fire beside a near miss that must not. Samples are a minute apart.
rule_files: [alerts.yml]

tests:
  - name: the last instance goes
    interval: 1m
    input_series:
      - { series: 'bila_info{job="bila", instance="a"}', values: 1x10 stale }
    alert_rule_test:
      - { alertname: BilaAbsent, eval_time: 12m, exp_alerts: [] }
      - alertname: BilaAbsent
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No instance is being scraped.
              description: Check that the service runs, and that Prometheus still finds it.

  - name: one instance stops answering, and so does a target of another product
    interval: 1m
    input_series:
      - { series: 'bila_info{job="bila", instance="a"}', values: 1x4 stale }
      - { series: 'up{job="bila", instance="a"}', values: 1x4 0x60 }
      - { series: 'up{job="other", instance="c"}', values: 0x60 }
    alert_rule_test:
      - { alertname: BilaInstanceDown, eval_time: 7m, exp_alerts: [] }
      - alertname: BilaInstanceDown
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila, instance: a }
            exp_annotations:
              summary: a does not answer.
              description: The last line of its log says why it stopped.

  - name: three restarts against one
    interval: 1m
    input_series:
      - { series: 'bila_process_start_time_seconds{job="bila", instance="a"}', values: 1x3 2x3 3x3 4x3 }
      - { series: 'bila_process_start_time_seconds{job="bila", instance="b"}', values: 1x7 2x7 }
    alert_rule_test:
      - alertname: BilaRestarting
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila, instance: a }
            exp_annotations:
              summary: a restarted 3 times in 30 minutes.
              description: Read the log of the run before. If it ends with no error, raise the memory limit.

  - name: a restore that never ends against one of ten minutes
    interval: 1m
    input_series:
      - { series: 'bila_ready{job="bila", instance="a"}', values: 0x20 }
      - { series: 'bila_ready{job="bila", instance="b"}', values: 0x10 1x10 }
    alert_rule_test:
      - { alertname: BilaNotReady, eval_time: 11m, exp_alerts: [] }
      - alertname: BilaNotReady
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila, instance: a }
            exp_annotations:
              summary: a has not been ready for 15 minutes.
              description: It cannot reach the brokers, or its state takes this long to restore. Its log says which.

  - name: failed API requests against failed probes and unknown ids
    interval: 1m
    input_series:
      - { series: 'bila_http_requests_total{job="bila", route="/v1/chunks", status="200"}', values: 0+80x20 }
      - { series: 'bila_http_requests_total{job="bila", route="/v1/chunks", status="429"}', values: 0+10x20 }
      - { series: 'bila_http_requests_total{job="bila", route="/v1/chunks", status="500"}', values: 0+10x20 }
      - { series: 'bila_http_requests_total{job="calm", route="/readyz", status="503"}', values: 0+10x20 }
      - {
          series: 'bila_http_requests_total{job="calm", route="/v1/projects", status="404"}',
          values: 0+10x20,
        }
    alert_rule_test:
      - alertname: BilaServerErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila }
            exp_annotations:
              summary: 20% of API requests fail or are turned away.
              description: A 429 means that votes come faster than they are committed. For a 5xx, read the log.

  - name: a partition that has lost its broker against an idle one
    interval: 1m
    input_series:
      - { series: 'bila_last_fetch_timestamp_seconds{job="bila", partition="0"}', values: 0+60x2 120x7 }
      - { series: 'bila_last_fetch_timestamp_seconds{job="bila", partition="1"}', values: -10+60x10 }
    alert_rule_test:
      - alertname: BilaNotFetching
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila, partition: '0' }
            exp_annotations:
              summary: Partition 0 has fetched nothing for 3m 0s.
              description: Its broker is out of reach, or a record holds it up. The log of the instance says which.

  - name: nothing but rejects against some among votes, and against one on a quiet day
    interval: 1m
    input_series:
      - { series: 'bila_rejected_total{job="bila", reason="invalid"}', values: 0+9x15 }
      - { series: 'bila_votes_total{job="bila"}', values: 500x15 }
      - { series: 'bila_rejected_total{job="busy", reason="invalid"}', values: 0+9x15 }
      - { series: 'bila_votes_total{job="busy"}', values: 0+9x15 }
      - { series: 'bila_rejected_total{job="quiet", reason="invalid"}', values: 0 1x14 }
      - { series: 'bila_votes_total{job="quiet"}', values: 0x15 }
    alert_rule_test:
      - alertname: BilaAllInputRejected
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila }
            exp_annotations:
              summary: Input keeps coming, and no vote of it counts.
              description: A producer has probably changed its format. The log and the rejected topic give the reason.

  - name: a stalled partition beside a busy one and an idle one
    interval: 1m
    input_series:
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="0"}', values: 7x15 }
      - {
          series: 'bila_last_commit_timestamp_seconds{job="bila", instance="a", partition="0"}',
          values: 9x15,
        }
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="1"}', values: 7x15 }
      - {
          series: 'bila_last_commit_timestamp_seconds{job="bila", instance="a", partition="1"}',
          values: 0+60x15,
        }
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="2"}', values: 0x15 }
      - {
          series: 'bila_last_commit_timestamp_seconds{job="bila", instance="a", partition="2"}',
          values: 9x15,
        }
    alert_rule_test:
      - alertname: BilaStalled
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila, instance: a, partition: '0' }
            exp_annotations:
              summary: Partition 0 commits nothing while 7 messages wait.
              description: Votes are safe until the input topic expires them. Check the brokers and the schema registry.

  - name: a backlog that grows against one that shrinks and one that is small
    interval: 1m
    input_series:
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="0"}', values: 2000+100x20 }
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="1"}', values: 90000-100x20 }
      - { series: 'bila_consumer_lag{job="bila", instance="a", partition="2"}', values: 0+1x20 }
    alert_rule_test:
      - alertname: BilaFallingBehind
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila, partition: '0' }
            exp_annotations:
              summary: Partition 0 is 4000 messages behind, and losing ground.
              description: Add instances, up to one a partition. Past that, send larger chunks or split the project.

  - name: a tenth of chunks slow against a hundredth
    interval: 1m
    input_series:
      - { series: 'bila_vote_to_label_seconds_bucket{job="bila", le="10"}', values: 0+90x20 }
      - { series: 'bila_vote_to_label_seconds_bucket{job="bila", le="30"}', values: 0+100x20 }
      - { series: 'bila_vote_to_label_seconds_bucket{job="bila", le="+Inf"}', values: 0+100x20 }
      - { series: 'bila_vote_to_label_seconds_bucket{job="calm", le="10"}', values: 0+99x20 }
      - { series: 'bila_vote_to_label_seconds_bucket{job="calm", le="30"}', values: 0+100x20 }
      - { series: 'bila_vote_to_label_seconds_bucket{job="calm", le="+Inf"}', values: 0+100x20 }
    alert_rule_test:
      - alertname: BilaSlowLabels
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila }
            exp_annotations:
              summary: One chunk in twenty waits over 10 seconds for its labels.
              description: Compare consumer lag, commit time and step time. This is expected while a backlog is read.

  - name: commits that keep failing against one failure
    interval: 1m
    input_series:
      - { series: 'bila_commit_failures_total{job="bila", instance="a"}', values: 0+1x15 }
      - { series: 'bila_commit_failures_total{job="bila", instance="b"}', values: 0x12 1x3 }
    alert_rule_test:
      - alertname: BilaCommitsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila, instance: a }
            exp_annotations:
              summary: Commits keep failing on a.
              description: Nothing from a failed commit counts. Check for a full disk, or for too few replicas in sync.

  - name: endless rebalancing against a rolling update
    interval: 1m
    input_series:
      - { series: 'bila_restore_seconds_count{job="bila"}', values: 0+1x50 }
      - { series: 'bila_restore_seconds_count{job="calm"}', values: 0x34 1+1x15 }
    alert_rule_test:
      - alertname: BilaRestoringOften
        eval_time: 50m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila }
            exp_annotations:
              summary: Partitions have kept moving for 45 minutes.
              description: Instances are losing their group membership. Give them more CPU, or raise the session timeout.

  - name: one undecodable message, which is forgotten in time
    interval: 1m
    input_series:
      - { series: 'bila_rejected_total{job="bila", reason="undecodable"}', values: 0x5 1x30 }
      - { series: 'bila_rejected_total{job="calm", reason="invalid"}', values: 0x5 1x30 }
    alert_rule_test:
      - alertname: BilaUndecodableInput
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila }
            exp_annotations:
              summary: Some messages could not be decoded.
              description: None of their votes counted. The rejected topic, or the HTTP answer, gives each reason.
      - { alertname: BilaUndecodableInput, eval_time: 30m, exp_alerts: [] }

  - name: a wrong class in one vote of ten against a rare invalid vote
    interval: 1m
    input_series:
      - { series: 'bila_rejected_total{job="bila", reason="unknown_class"}', values: 0+100x20 }
      - { series: 'bila_rejected_total{job="bila", reason="invalid"}', values: 0+1x20 }
      - { series: 'bila_votes_total{job="bila", project="default"}', values: 0+1000x20 }
    alert_rule_test:
      - alertname: BilaVotesRejected
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: bila, reason: unknown_class }
            exp_annotations:
              summary: Over one item for every 100 votes is rejected as unknown_class.
              description: The rejected topic, or the HTTP answer, says what is wrong with each.

  - name: a loss that is NaN and then infinite against a large one
    interval: 1m
    input_series:
      - { series: 'bila_loss{job="bila", instance="a"}', values: NaN NaN NaN Inf Inf Inf Inf }
      - { series: 'bila_loss{job="bila", instance="b"}', values: 1e30x6 }
    alert_rule_test:
      - alertname: BilaLossNotFinite
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, job: bila, instance: a }
            exp_annotations:
              summary: Training has diverged on a.
              description: Do not trust its new labels. Keep the input, since replaying it reproduces the fault.

  - name: the first alert of a kind, a quiet hour, and a second alert
    interval: 1m
    input_series:
      - { series: 'bila_alerts_total{job="bila", project="pets", kind="correlated"}', values: _x10 1x80 2x10 }
      - { series: 'bila_alerts_total{job="bila", project="pets", kind="degraded"}', values: 0x100 }
    alert_rule_test:
      - alertname: BilaCrowdAlert
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: info, job: bila, project: pets, kind: correlated }
            exp_annotations:
              summary: Project pets had "correlated" alerts in the last hour.
              description: They are for whoever runs the labelling. Its dashboard and the alerts topic have the evidence.
      - { alertname: BilaCrowdAlert, eval_time: 80m, exp_alerts: [] }
      - alertname: BilaCrowdAlert
        eval_time: 95m
        exp_alerts:
          - exp_labels: { severity: info, job: bila, project: pets, kind: correlated }
            exp_annotations:
              summary: Project pets had "correlated" alerts in the last hour.
              description: They are for whoever runs the labelling. Its dashboard and the alerts topic have the evidence.
