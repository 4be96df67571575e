groups:
  - name: sinkmeter
    rules:
      # For each instance, because the progress of healthy hosts would hide one that is stuck.
      - alert: StageStalled
        expr: |
          sum by (job, instance, items_type) (items_in_flight) > 0
          unless sum by (job, instance, items_type) (rate(items_processed_total[1m])) > 0
          unless sum by (job, instance, items_type) (rate(items_failed_total[1m])) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.items_type }} on {{ $labels.instance }} has {{ $value }} in flight and finishes none'

      - alert: StageErrorRatioHigh
        expr: |
          sum by (job, items_type) (rate(items_failed_total[5m]))
          / (
            sum by (job, items_type) (rate(items_failed_total[5m]))
            + sum by (job, items_type) (rate(items_processed_total[5m]))
          ) > 0.05
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.items_type }} fails {{ $value | humanizePercentage }} of its items'

      # Keep the threshold on a bucket boundary below the last one. Between boundaries, a quantile is an estimate.
      - alert: StageP99High
        expr: |
          histogram_quantile(0.99, sum by (job, items_type, le) (rate(items_duration_bucket[5m]))) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.items_type }} has a p99 of about {{ $value | humanizeDuration }}'
