# Cases for `promtool test rules`. A series has one sample every 15 seconds: `0+10x40` rises by 10 for ten minutes.
rule_files:
  - ../../samples/prometheus/alerts.yml

evaluation_interval: 15s

tests:
  - name: A host that stops from minute 5 to minute 10 is stalled, though another goes on
    interval: 15s
    input_series:
      - series: items_in_flight{job="ingest", instance="a", items_type="db"}
        values: 3x60
      - series: items_processed_total{job="ingest", instance="a", items_type="db"}
        values: 0+10x20 200x19 210+10x20
      - series: items_in_flight{job="ingest", instance="b", items_type="db"}
        values: 3x60
      - series: items_processed_total{job="ingest", instance="b", items_type="db"}
        values: 0+10x60
    alert_rule_test:
      - eval_time: 7m
        alertname: StageStalled
        exp_alerts: []
      - eval_time: 9m
        alertname: StageStalled
        exp_alerts:
          - exp_labels: { job: ingest, instance: a, items_type: db, severity: critical }
            exp_annotations: { summary: db on a has 3 in flight and finishes none }
      - eval_time: 11m
        alertname: StageStalled
        exp_alerts: []

  - name: A stage that has never finished an item is stalled
    interval: 15s
    input_series:
      - series: items_in_flight{job="ingest", instance="a", items_type="db"}
        values: 1x20
      - series: items_processed_total{job="ingest", instance="a", items_type="db"}
        values: 0x20
    alert_rule_test:
      - eval_time: 3m
        alertname: StageStalled
        exp_alerts:
          - exp_labels: { job: ingest, instance: a, items_type: db, severity: critical }
            exp_annotations: { summary: db on a has 1 in flight and finishes none }

  - name: A stage that is idle, that only fails, or that has just restarted is not stalled
    interval: 15s
    input_series:
      - series: items_in_flight{job="ingest", instance="a", items_type="idle"}
        values: 0x40
      - series: items_processed_total{job="ingest", instance="a", items_type="idle"}
        values: 50x40
      - series: items_in_flight{job="ingest", instance="a", items_type="failing"}
        values: 2x40
      - series: items_processed_total{job="ingest", instance="a", items_type="failing"}
        values: 0x40
      - series: items_failed_total{job="ingest", instance="a", items_type="failing", error_type="Error"}
        values: 0+1x40
      - series: items_in_flight{job="ingest", instance="a", items_type="restarted"}
        values: 2x40
      - series: items_processed_total{job="ingest", instance="a", items_type="restarted"}
        values: 9000+10x10 0+10x29
    alert_rule_test:
      - eval_time: 5m
        alertname: StageStalled
        exp_alerts: []
      - eval_time: 10m
        alertname: StageStalled
        exp_alerts: []

  - name: One failure in ten, over two hosts and two error types, is too many
    interval: 15s
    input_series:
      - series: items_processed_total{job="ingest", instance="a", items_type="db"}
        values: 0+40x60
      - series: items_processed_total{job="ingest", instance="b", items_type="db"}
        values: 0+50x60
      - series: items_failed_total{job="ingest", instance="a", items_type="db", error_type="TypeError"}
        values: 0+4x60
      - series: items_failed_total{job="ingest", instance="a", items_type="db", error_type="RangeError"}
        values: 0+6x60
    alert_rule_test:
      - eval_time: 4m
        alertname: StageErrorRatioHigh
        exp_alerts: []
      - eval_time: 10m
        alertname: StageErrorRatioHigh
        exp_alerts:
          - exp_labels: { job: ingest, items_type: db, severity: warning }
            exp_annotations: { summary: db fails 10% of its items }

  - name: A stage in which everything fails has too many failures
    interval: 15s
    input_series:
      - series: items_processed_total{job="ingest", instance="a", items_type="db"}
        values: 0x60
      - series: items_failed_total{job="ingest", instance="a", items_type="db", error_type="Error"}
        values: 0+1x60
    alert_rule_test:
      - eval_time: 10m
        alertname: StageErrorRatioHigh
        exp_alerts:
          - exp_labels: { job: ingest, items_type: db, severity: warning }
            exp_annotations: { summary: db fails 100% of its items }

  - name: Few failures, none, and old ones in an idle stage are not too many
    interval: 15s
    input_series:
      - series: items_processed_total{job="ingest", instance="a", items_type="few"}
        values: 0+96x60
      - series: items_failed_total{job="ingest", instance="a", items_type="few", error_type="Error"}
        values: 0+4x60
      - series: items_processed_total{job="ingest", instance="a", items_type="none"}
        values: 0+10x60
      - series: items_processed_total{job="ingest", instance="a", items_type="idle"}
        values: 10x60
      - series: items_failed_total{job="ingest", instance="a", items_type="idle", error_type="Error"}
        values: 90x60
    alert_rule_test:
      - eval_time: 10m
        alertname: StageErrorRatioHigh
        exp_alerts: []

  - name: Two calls in a hundred over a second, on one of two hosts, make the p99 high
    interval: 15s
    input_series:
      - series: items_duration_bucket{job="ingest", instance="a", items_type="db", le="1"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="db", le="2.5"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="db", le="+Inf"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="b", items_type="db", le="1"}
        values: 0+96x80
      - series: items_duration_bucket{job="ingest", instance="b", items_type="db", le="2.5"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="b", items_type="db", le="+Inf"}
        values: 0+100x80
    alert_rule_test:
      - eval_time: 9m
        alertname: StageP99High
        exp_alerts: []
      - eval_time: 15m
        alertname: StageP99High
        exp_alerts:
          - exp_labels: { job: ingest, items_type: db, severity: warning }
            exp_annotations: { summary: db has a p99 of about 1.75s }

  - name: One slow call in two hundred, a slow minute, and an idle stage leave the p99 alone
    interval: 15s
    input_series:
      - series: items_duration_bucket{job="ingest", instance="a", items_type="rare", le="1"}
        values: 0+199x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="rare", le="2.5"}
        values: 0+200x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="rare", le="+Inf"}
        values: 0+200x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="spike", le="1"}
        values: 0+100x8 800x3 900+100x67
      - series: items_duration_bucket{job="ingest", instance="a", items_type="spike", le="2.5"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="spike", le="+Inf"}
        values: 0+100x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="idle", le="1"}
        values: 0x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="idle", le="2.5"}
        values: 50x80
      - series: items_duration_bucket{job="ingest", instance="a", items_type="idle", le="+Inf"}
        values: 50x80
    alert_rule_test:
      - eval_time: 13m
        alertname: StageP99High
        exp_alerts: []
      - eval_time: 20m
        alertname: StageP99High
        exp_alerts: []
