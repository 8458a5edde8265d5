# promtool test rules monitoring/alerts.test.yml
rule_files:
  - alerts.yml

tests:
  - name: a real drop fires, but not noise or an improvement
    interval: 1m
    input_series:
      - {series: 'netrel_network_downtime_low_ratio{network="dropped"}', values: 1e-6x9 2e-6x9}
      - {series: 'netrel_network_downtime_high_ratio{network="dropped"}', values: 1e-6x9 2e-6x9}
      - {series: 'netrel_network_downtime_low_ratio{network="fragile"}', values: 0.85x9 1x9}
      - {series: 'netrel_network_downtime_high_ratio{network="fragile"}', values: 0.85x9 1x9}
      - {series: 'netrel_network_downtime_low_ratio{network="noisy"}', values: 1e-6x9 2e-6x9}
      - {series: 'netrel_network_downtime_high_ratio{network="noisy"}', values: 3e-6x9 5e-6x9}
      - {series: 'netrel_network_downtime_low_ratio{network="improved"}', values: 2e-6x9 1e-6x9}
      - {series: 'netrel_network_downtime_high_ratio{network="improved"}', values: 2e-6x9 1e-6x9}
    alert_rule_test:
      - {eval_time: 9m, alertname: NetrelReliabilityDropped}
      - eval_time: 15m
        alertname: NetrelReliabilityDropped
        exp_alerts:
          - exp_labels: {network: dropped, severity: warning}
            exp_annotations: {summary: dropped is less reliable than it was within the last day.}
          - exp_labels: {network: fragile, severity: warning}
            exp_annotations: {summary: fragile is less reliable than it was within the last day.}

  - name: with sources, supply decides and connectivity does not
    interval: 1m
    input_series:
      - {series: 'netrel_network_question_info{network="spur", question="supply"}', values: 1x19}
      - {series: 'netrel_network_downtime_low_ratio{network="spur"}', values: 1e-6x9 1x9}
      - {series: 'netrel_network_downtime_high_ratio{network="spur"}', values: 1e-6x9 1x9}
      - {series: 'netrel_network_supplied_low_ratio{network="spur"}', values: 0.999x19}
      - {series: 'netrel_network_supplied_high_ratio{network="spur"}', values: 0.999x19}
      - {series: 'netrel_network_supplied_low_ratio{network="dry"}', values: 0.999x9 0.998x9}
      - {series: 'netrel_network_supplied_high_ratio{network="dry"}', values: 0.999x9 0.998x9}
      - {series: 'netrel_network_supplied_low_ratio{network="noisy"}', values: 0.997x9 0.995x9}
      - {series: 'netrel_network_supplied_high_ratio{network="noisy"}', values: 0.999x9 0.998x9}
    alert_rule_test:
      - {eval_time: 15m, alertname: NetrelReliabilityDropped}
      - {eval_time: 9m, alertname: NetrelSupplyDropped}
      - eval_time: 15m
        alertname: NetrelSupplyDropped
        exp_alerts:
          - exp_labels: {network: dry, severity: warning}
            exp_annotations: {summary: dry loses more supply than it did within the last day.}

  - name: with services, their targets and traffic decide
    interval: 1m
    input_series:
      - {series: 'netrel_network_question_info{network="kept", question="services"}', values: 1x19}
      - {series: 'netrel_network_downtime_low_ratio{network="kept"}', values: 1e-6x9 1x9}
      - {series: 'netrel_network_downtime_high_ratio{network="kept"}', values: 1e-6x9 1x9}
      - {series: 'netrel_network_missed_targets{network="kept"}', values: 0x19}
      - {series: 'netrel_network_missed_targets{network="broken"}', values: 0x9 3x9}
      - {series: 'netrel_network_served_low_ratio{network="broken"}', values: 0.999x9 0.998x9}
      - {series: 'netrel_network_served_high_ratio{network="broken"}', values: 0.999x9 0.998x9}
    alert_rule_test:
      - {eval_time: 15m, alertname: NetrelReliabilityDropped}
      - {eval_time: 9m, alertname: NetrelTargetsMissed}
      - {eval_time: 9m, alertname: NetrelServicesDropped}
      - eval_time: 15m
        alertname: NetrelTargetsMissed
        exp_alerts:
          - exp_labels: {network: broken, severity: warning}
            exp_annotations: {summary: "Services of broken that miss their target: 3."}
      - eval_time: 15m
        alertname: NetrelServicesDropped
        exp_alerts:
          - exp_labels: {network: broken, severity: warning}
            exp_annotations: {summary: broken loses more traffic than it did within the last day.}

  - name: results are stale only if no analysis catches up
    interval: 1m
    input_series:
      - {series: 'netrel_network_stale{network="stuck"}', values: 1x40}
      - {series: 'netrel_network_stale{network="busy"}', values: 1x20 0 1x19}
    alert_rule_test:
      - {eval_time: 20m, alertname: NetrelResultsStale}
      - eval_time: 35m
        alertname: NetrelResultsStale
        exp_alerts:
          - exp_labels: {network: stuck, severity: warning}
            exp_annotations: {summary: The results for stuck have been out of date for half an hour.}

  - name: a check that stays overdue fires, but not one late poll
    interval: 1m
    input_series:
      - {series: 'netrel_network_check_overdue{network="unwatched"}', values: 0x4 1x10}
      - {series: 'netrel_network_check_overdue{network="late"}', values: 0x8 1 0x5}
    alert_rule_test:
      - eval_time: 9m
        alertname: NetrelChecksOverdue
        exp_alerts:
          - exp_labels: {network: unwatched, severity: critical}
            exp_annotations: {summary: unwatched is not being checked for changes. `netrel status` says why.}

  - name: failures
    interval: 1m
    input_series:
      - {series: 'netrel_network_status{network="bad", status="failed"}', values: 0x4 1x60}
      - {series: 'netrel_network_status{network="good", status="current"}', values: 1x60}
      - {series: 'netrel_jobs{kind="what-if", status="failed"}', values: 0 0 1 2 3x60}
      - {series: 'netrel_jobs{kind="import", status="failed"}', values: 7x3 8x60}
    alert_rule_test:
      - eval_time: 10m
        alertname: NetrelAnalysisFailed
        exp_alerts:
          - exp_labels: {network: bad, status: failed, severity: warning}
            exp_annotations: {summary: The analysis of bad failed. `netrel show` says why.}
      - eval_time: 10m
        alertname: NetrelJobsFailing
        exp_alerts:
          - exp_labels: {kind: what-if, status: failed, severity: warning}
            exp_annotations: {summary: Three or more what-if jobs have failed in half an hour.}
      - {eval_time: 50m, alertname: NetrelJobsFailing}

  - name: servers
    interval: 1m
    input_series:
      - {series: 'netrel_server_up{server="redis"}', values: 0x10}
      - {series: 'netrel_server_up{server="neo4j"}', values: 1x10}
      - {series: 'up{job="netrel"}', values: 0x10}
    alert_rule_test:
      - eval_time: 5m
        alertname: NetrelDown
        exp_alerts:
          - exp_labels: {server: redis, severity: critical}
            exp_annotations: {summary: redis does not answer.}
          - exp_labels: {job: netrel, severity: critical}
            exp_annotations: {summary: The HTTP service does not answer.}
