apiVersion: 1

providers:
  - name: netrel
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
