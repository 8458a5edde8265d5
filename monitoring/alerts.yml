groups:
  - name: netrel
    rules:
      # The intervals' facing ends are compared, so sampling noise sets off nothing. Downtime cannot pass 1,
      # so the second half covers networks that were down most of the time already.
      - alert: NetrelReliabilityDropped
        expr: >-
          (netrel_network_downtime_low_ratio > 1.25 * min_over_time(netrel_network_downtime_high_ratio[1d])
          or
          netrel_network_downtime_low_ratio > 0.1 + min_over_time(netrel_network_downtime_high_ratio[1d]))
          unless on (network) netrel_network_question_info{question=~"supply|services"}
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.network }} is less reliable than it was within the last day."

      # The same test, of the share of the demand that is not supplied.
      - alert: NetrelSupplyDropped
        expr: >-
          1 - netrel_network_supplied_high_ratio > 1.25 * (1 - max_over_time(netrel_network_supplied_low_ratio[1d]))
          or
          netrel_network_supplied_high_ratio < max_over_time(netrel_network_supplied_low_ratio[1d]) - 0.1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.network }} loses more supply than it did within the last day."

      # The same test, of the share of the traffic that is not served.
      - alert: NetrelServicesDropped
        expr: >-
          1 - netrel_network_served_high_ratio > 1.25 * (1 - max_over_time(netrel_network_served_low_ratio[1d]))
          or
          netrel_network_served_high_ratio < max_over_time(netrel_network_served_low_ratio[1d]) - 0.1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.network }} loses more traffic than it did within the last day."

      - alert: NetrelTargetsMissed
        expr: netrel_network_missed_targets > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "Services of {{ $labels.network }} that miss their target: {{ $value }}."

      - alert: NetrelResultsStale
        expr: netrel_network_stale == 1
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "The results for {{ $labels.network }} have been out of date for half an hour."

      - alert: NetrelChecksOverdue
        expr: netrel_network_check_overdue == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.network }} is not being checked for changes. `netrel status` says why."

      - alert: NetrelAnalysisFailed
        expr: netrel_network_status{status="failed"} == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "The analysis of {{ $labels.network }} failed. `netrel show` says why."

      # One refused upload is a planner's slip, and no fault.
      - alert: NetrelJobsFailing
        expr: netrel_jobs{status="failed"} - min_over_time(netrel_jobs{status="failed"}[30m]) >= 3
        labels:
          severity: warning
        annotations:
          summary: "Three or more {{ $labels.kind }} jobs have failed in half an hour."

      - alert: NetrelDown
        expr: netrel_server_up == 0 or up{job="netrel"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: '{{ or $labels.server "The HTTP service" }} does not answer.'
